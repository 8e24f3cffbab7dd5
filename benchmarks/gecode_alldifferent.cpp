// All placements of N queens, or the shortest Golomb ruler, on our models and under our searches.
// Usage: gecode_alldifferent queens|golomb SIZE LONGEST forward-checking|bounds|gac COPY_DISTANCE
// Prints the number of placements or the ruler's length, the nodes and the CPU seconds of search.
#include <gecode/int.hh>
#include <gecode/minimodel.hh>
#include <gecode/search.hh>
#include <ctime>
#include <iostream>
#include <string>
using namespace Gecode;

struct Model : Space {
  IntVarArray x;
  Model() {}
  Model(Model& m) : Space(m) { x.update(*this, m.x); }
  Space* copy() override { return new Model(*this); }
  int last() const { return x[x.size() - 1].val(); }
  void constrain(const Space& best) override {
    rel(*this, x[x.size() - 1], IRT_LE, static_cast<const Model&>(best).last());
  }

  void queens(int n, IntPropLevel level) {
    x = IntVarArray(*this, n, 0, n - 1);
    distinct(*this, x, level);
    for (int slope : {1, -1}) distinct(*this, IntArgs::create(n, 0, slope), x, level);
    branch(*this, x, INT_VAR_SIZE_MIN(), INT_VAL_MIN());
  }

  void golomb(int n, int longest, IntPropLevel level) {
    x = IntVarArray(*this, n);
    for (int k = 0; k < n; k++) x[k] = IntVar(*this, k * (k + 1) / 2, k ? longest : 0);
    IntVarArgs distances = x.slice(1);
    for (int i = 1; i < n; i++)
      for (int j = i + 1; j < n; j++) {
        IntVar distance(*this, (j - i) * (j - i + 1) / 2, longest);
        linear(*this, IntArgs({1, 1, -1}), IntVarArgs({distance, x[i], x[j]}), IRT_EQ, 0, IPL_BND);
        distances << distance;
      }
    distinct(*this, distances, level);
    rel(*this, distances[0], IRT_LE, distances[distances.size() - 1]);
    branch(*this, x, INT_VAR_NONE(), INT_VAL_MIN());
  }
};

template <template <class> class Engine>
void explore(Model& model, int copy_distance, bool counts) {
  Search::Options options;
  options.c_d = copy_distance;
  std::clock_t begin = std::clock();
  Engine<Model> search(&model, options);
  int answer = 0;
  while (Model* found = search.next()) {
    answer = counts ? answer + 1 : found->last();
    delete found;
  }
  std::cout << answer << ' ' << search.statistics().node << ' '
            << double(std::clock() - begin) / CLOCKS_PER_SEC << '\n';
}

int main(int, char** argv) {
  std::string problem = argv[1], rule = argv[4];
  IntPropLevel level = rule == "gac" ? IPL_DOM : rule == "bounds" ? IPL_BND : IPL_VAL;
  Model model;
  if (problem == "queens") {
    model.queens(std::stoi(argv[2]), level);
    explore<DFS>(model, std::stoi(argv[5]), true);
  } else {
    model.golomb(std::stoi(argv[2]), std::stoi(argv[3]), level);
    explore<BAB>(model, std::stoi(argv[5]), false);
  }
}
