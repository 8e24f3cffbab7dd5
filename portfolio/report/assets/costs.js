// What portfolio/analysis/costs.py and profiles.py compute, for the live controls. Tests keep the two equal.

const AGGREGATES = {
  min: (sorted) => sorted[0],
  max: (sorted) => sorted.at(-1),
  mean: (sorted) => sorted.reduce((sum, value) => sum + value) / sorted.length,
  median: (sorted) => (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2,
};

const caseCache = new Map();

// The case of each run: its instance and seed, or its instance alone.
function casesOf(data, bySeed) {
  if (!caseCache.has(bySeed)) {
    const instance = data.columns.get("instance"), seed = data.columns.get("seed");
    const numbers = new Map(), ofRun = new Int32Array(data.runCount), instances = [];
    for (let run = 0; run < data.runCount; run++) {
      const key = bySeed ? instance[run] * data.texts.seed.length + seed[run] : instance[run];
      if (!numbers.has(key)) numbers.set(key, instances.push(instance[run]) - 1);
      ofRun[run] = numbers.get(key);
    }
    caseCache.set(bySeed, { ofRun, instances });
  }
  return caseCache.get(bySeed);
}

// Each run's cost after the what-if cuts; infinite where it is unsolved.
function runCosts(data, criteria) {
  const costs = (data.columns.get(`cost ${criteria.metric}`) ?? data.columns.get(`value ${criteria.metric}`)).slice();
  const counted = data.columns.get(data.metric(criteria.metric).counted), solver = data.columns.get("solver");
  for (const [component, share] of criteria.cuts) {
    const part = data.columns.get(`${criteria.calls} ${component}`);
    for (let run = 0; run < costs.length; run++) {
      if (criteria.cheaperIn.has(solver[run])) costs[run] = Math.max(0, costs[run] - share * part[run]);
    }
  }
  const threshold = criteria.unsolved ?? Infinity;
  const presumed = data.metric(criteria.metric).counted === "solved" ? data.columns.get("presumed") : [];
  return costs.map((cost, run) => (counted[run] && (presumed[run] ? cost < threshold : cost <= threshold) ? cost : Infinity));
}

// By solver, the cost of each case; NaN where it has no run.
function arrange(data, criteria, cases) {
  const costs = runCosts(data, criteria), solver = data.columns.get("solver");
  const aggregate = AGGREGATES[criteria.seeds], count = cases.instances.length;
  const table = new Map(criteria.solvers.map((own) => [own, aggregate ? new Array(count) : new Float64Array(count).fill(NaN)]));
  costs.forEach((cost, run) => {
    const column = table.get(solver[run]);
    if (column && aggregate) (column[cases.ofRun[run]] ??= []).push(cost);
    else if (column) column[cases.ofRun[run]] = cost;
  });
  for (const [own, column] of aggregate ? table : []) {
    table.set(own, Float64Array.from(column, (seeds) => (seeds ? aggregate(seeds.sort((a, b) => (a > b) - (a < b))) : NaN)));
  }
  return table;
}

function costsOf(data, criteria) {
  const cases = casesOf(data, criteria.seeds === "each"), table = arrange(data, criteria, cases);
  const columns = [...table.values()], baselines = criteria.baselines.map((own) => table.get(own));
  const isLabelled = data.labelsOf.map(
    (own) => !own.some((label) => criteria.withoutLabels.includes(label))
      && (!criteria.labels.length || own.some((label) => criteria.labels.includes(label))));
  const kept = [], best = [], leftOut = new Map();
  cases.instances.forEach((instance, index) => {
    const absent = columns.reduce((count, column) => count + Number.isNaN(column[index]), 0);
    if (absent === columns.length) return;
    const lowest = baselines.reduce((low, column) => (column[index] < low ? column[index] : low), Infinity);
    const reason = (!isLabelled[instance] && "the choice of labels")
      || (absent && criteria.missing === "drop" && "a solver that has no run")
      || (lowest < criteria.minBaseline && `a baseline below ${criteria.minBaseline}`);
    if (reason) {
      leftOut.set(reason, (leftOut.get(reason) ?? 0) + 1);
    } else {
      kept.push(index);
      best.push(lowest);
    }
  });
  const positions = Float64Array.from(kept), values = new Map(), ratios = new Map();
  for (const [own, column] of table) {
    const costs = positions.map((index) => (Number.isNaN(column[index]) ? Infinity : column[index]));
    const all = costs.map((cost, index) => (cost === Infinity ? NaN : cost === best[index] ? 1 : cost / best[index]));
    values.set(own, costs);
    ratios.set(own, all.filter((ratio) => !Number.isNaN(ratio)).sort());
  }
  const instances = kept.map((index) => cases.instances[index]);
  return {
    values, ratios, instances, leftOut,
    count: kept.length,
    unit: new Set(instances).size === kept.length ? "instances" : "instance-seed pairs",
    share: (own, tau) => countUpTo(ratios.get(own), tau * data.rounding) / kept.length,
  };
}
