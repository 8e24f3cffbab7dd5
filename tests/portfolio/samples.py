"""Tiny instances, in every format, and a config."""

from portfolio.problems.scheduling.jobshop.data import Shop
from portfolio.problems.scheduling.rcpsp.data import Activity, Project

# Machine 1 has 4 + 2 + 3 units of work, and can be kept busy from time 0: the optimum is 9.
SHOP = """\
# three jobs on two machines
3 2
0 3  1 2
1 4  0 1
0 2  1 3
"""

TAILLARD = """\
Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound
 3 2 1 1 9 9
Times
 3 2
 4 1
 2 3
Machines
 1 2
 2 1
 1 2
"""

COLLECTION = f"""\
This file holds 2 instances.
+++++++++++++
instance tiny1
+++++++++++++
A 3x2 instance
{SHOP}+++++++++++++
instance tiny2
+++++++++++++
A 1x1 instance
1 1
0 7
++++++ EOF ++++++
"""

# Activities 2 and 3 cannot overlap, and 4 follows 2 beside 3: the optimum is 3 + 2 = 5.
PATTERSON = """\
5 2
3 1
0 0 0 2 2 3
3 2 0 1 4
2 2 0 1 5
2 1 1 1 5
0 0 0 0
"""

PSPLIB = """\
************************************************************************
projects                      :  1
jobs (incl. supersource/sink ):  5
horizon                       :  7
RESOURCES
  - renewable                 :  2   R
  - nonrenewable              :  0   N
  - doubly constrained        :  0   D
************************************************************************
PROJECT INFORMATION:
pronr.  #jobs rel.date duedate tardcost  MPM-Time
    1      3      0        5        1        5
************************************************************************
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          2           2   3
   2        1          1           4
   3        1          1           5
   4        1          1           5
   5        1          0
************************************************************************
REQUESTS/DURATIONS:
jobnr. mode duration  R 1  R 2
------------------------------------------------------------------------
  1      1     0       0    0
  2      1     3       2    0
  3      1     2       2    0
  4      1     2       1    1
  5      1     0       0    0
************************************************************************
RESOURCEAVAILABILITIES:
  R 1  R 2
    3    1
************************************************************************
"""

MINIZINC = """\
% the same project
n_res = 2;
rc = [ 3, 1 ];
n_tasks = 5;
d = [ 0, 3, 2, 2, 0 ];
rr = [| 0, 2, 2, 1, 0
      | 0, 0, 0, 1, 0 |];
suc = [ 2..3, { 4 },
       { 5 }, { 5 }, {  } ];
"""

# The ways in which people save a text file.
SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without bom": lambda text: text.encode("utf-16-le"),
    "code page": lambda text: ("# Müller’s file\n" + text).encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "tabs": lambda text: text.replace("  ", "\t"),
    "blank lines": lambda text: "\n" + text.replace("\n", "  \n\n"),
    "no final newline": lambda text: text.rstrip(),
}

TINY_SHOP = Shop(2, (((0, 3), (1, 2)), ((1, 4), (0, 1)), ((0, 2), (1, 3))))
TINY_PROJECT = Project(
    (3, 1),
    (
        Activity(0, (0, 0), (1, 2)),
        Activity(3, (2, 0), (3,)),
        Activity(2, (2, 0), (4,)),
        Activity(2, (1, 1), (4,)),
        Activity(0, (0, 0), ()),
    ),
)

CONFIG = """\
name: trial
problem: rcpsp
instances:
  - tiny.rcp
  - generate: {count: 2, tasks: 5}
solvers:
  tt: {propagators: [time-table], search: set-times}
  er:
    propagators:
      - time-table
      - energetic
    search: {name: lns, relax: 0.2}
baseline: tt
limits: {time: 5, backtracks: 1e6}
seeds: [1, 2]
"""
