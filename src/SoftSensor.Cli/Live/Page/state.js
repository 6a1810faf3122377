// Gives names to the rows of numbers that the service sends, and gathers what belongs to each output.
const QUALITIES = ["good", "uncertain", "bad"];
const LIMITS = ["", "within", "near", "over"];

export function readSensor(sensor) {
  const explain = flag => ({ title: flag, cause: sensor.advice[flag][0], remedy: sensor.advice[flag][1] });
  return {
    ...sensor,
    outputs: sensor.outputs.map(output => ({ ...output, periodSeconds: sensor.periodSeconds, limits: limitsOn(output, sensor.limits) })),
    flags: Object.entries(sensor.flags).map(([flag, count]) => ({ ...explain(flag), count })),
    chosen: sensor.latest ? { ...sensor.chosen, ...readAsset(sensor, explain) } : sensor.chosen,
  };
}

// A limit is spelled as in the settings, such as NOx<=35 or O2=3..5.
function limitsOn({ name }, limits) {
  return limits.map(limit => /^(.*?)(<=|>=|<|>|=)([^<>=]+)$/s.exec(limit))
    .filter(([, output]) => output.toLowerCase() === name.toLowerCase())
    .map(([, , sign, ends]) => ({ sign, ends: ends.split("..").map(Number) }));
}

function readAsset({ latest, past, truth, inputs, lastFlag, lastFlagSeconds, referenceTrouble }, explain) {
  const width = latest.estimates.length;
  const references = past.references.map(({ figures: [output, own, arrived, measured, expected], words: [verdict, why] }) => (
    { output, own, arrived, measured, expected, verdict, why }));
  const periods = past.periods.map(([output, start, reported, limit, available, ...estimate]) => (
    { output, start, reported, limit: LIMITS[limit], available, estimate }));
  return {
    ...latest,
    truth,
    referenceTrouble,
    quality: QUALITIES.findLast(quality => latest.qualities.includes(quality)),
    flags: latest.flags.map(explain),
    lastFlag: lastFlag && { ...explain(lastFlag), seconds: lastFlagSeconds },
    probes: latest.probes?.map(([r, angle, used], index) => ({ name: inputs[index].name, r, angle, used })),
    points: past.points.map(([start, end, own, followsGap], index) => {
      const cells = past.cells.slice(index * width, (index + 1) * width)
        .map(([value, low, high, worst]) => ({ value, low, high, quality: QUALITIES[worst] }));
      return { start, end, own, followsGap, cells };
    }),
    outputs: latest.estimates.map((estimate, index) => ({
      estimate,
      quality: latest.qualities[index],
      limit: latest.limits[index],
      correction: latest.corrections[index],
      total: latest.totals[index],
      references: references.filter(({ output }) => output === index),
      periods: periods.filter(({ output }) => output === index),
    })),
  };
}
