// Calls ranjs for peers.py.
const {PolyaAeppli} = require("ranjs").dist, [name, file] = process.argv.slice(2);
const d = new Float64Array(new Uint8Array(require("fs").readFileSync(file)).buffer);
const n = d.length / 3, values = new Float64Array(n);
const method = {pmf: "pdf", logpmf: "lnPdf", cdf: "cdf", logcdf: "cdf", sf: "survival",
                logsf: "survival", ppf: "q", rvs: "sample"}[name];
const takeLog = name === "logcdf" || name === "logsf";
let best = Infinity;
for (let round = 0; round < 3; round++) {
  const start = performance.now();
  for (let i = 0, law; i < n; i++) {
    try {
      if (i === 0 || d[n + i] !== d[n + i - 1]) law = new PolyaAeppli(d[n + i], d[2 * n + i]);
      values[i] = name === "rvs" ? law.sample() : law[method](d[i]);
      if (takeLog) values[i] = Math.log(values[i]);
    } catch { values[i] = NaN; }
  }
  best = Math.min(best, (performance.now() - start) / 1000);
}
console.log(best, values.join(" "));
