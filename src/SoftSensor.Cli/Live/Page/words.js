// What the service's terms mean to an operator. The causes and remedies of flags come from the manual, through the service.

export const STANDINGS = {
  bad: { label: "bad", tone: "bad" },
  over: { label: "over limit", tone: "bad" },
  silent: { label: "silent", tone: "old" },
  old: { label: "old", tone: "old" },
  uncertain: { label: "uncertain", tone: "uncertain" },
  references: { label: "check references", tone: "uncertain" },
  near: { label: "near limit", tone: "uncertain" },
  good: { label: "good", tone: "good" },
};

export const isOld = asset => STANDINGS[asset.standing].tone === "old";
export const LIMIT_TONES = { within: "good", near: "uncertain", over: "bad" };

export const VERDICTS = {
  absorbed: { tone: "good", meaning: "" },
  outlier: { tone: "uncertain", meaning: "It is far from the estimate, so the correction stays. Check the analyser, and send another." },
  atypical: { tone: "uncertain", meaning: "The last three agree on a step, which the correction follows. Find out what changed." },
  regime_ended: { tone: "uncertain", meaning: "It is back at the level from before a step, and so is the correction." },
  stuck: { tone: "uncertain", meaning: "It repeats the value before it exactly, and was set aside. Check the analyser." },
  implausible: { tone: "uncertain", meaning: "It is far outside the calibration, and was set aside. Check its unit and the analyser." },
  out_of_date: { tone: "uncertain", meaning: "It is older than the references that the correction rests on, and was set aside." },
  unpaired: { tone: "", meaning: "It matches no reading, and was not used:" },
  no_estimate: { tone: "", meaning: "Its inputs give no estimate, so it was not used." },
  ignored: { tone: "", meaning: "It was not used. Its inputs are far outside the model, it is absurd or old, or it is a formula's." },
};

// A heading and a remedy for each of the causes of poor health.
export const HEALTH = {
  link: ["The broker refuses or delays messages.", "Look at the broker's log, its access rules and its limits."],
  unmatched: ["No message is for a sensor.", "Compare the senders' topics with each sensor's Readings."],
  only_bad: ["A sensor gives no estimates.", "Choose one of its assets below, and follow the advice beside its flags."],
  silent: ["A sensor gets no readings.", "Check that the senders are running, and that they reach this broker."],
  state_not_saved: ["A restart would lose totals and corrections.", "Check the free space and the permissions of StateDirectory."],
  record_not_saved: ["Readings are not being recorded.", "Check the free space and the permissions of the Record folder."],
  references_unused: ["References are not being used.", "Check their topic, their fields and their times."],
  references_outside: ["References disagree with the estimates.", "Until they agree, do not rely on this asset's intervals."],
  model_refused: ["A new model was refused.", "Correct the model file, or put the old one back."],
  model_changed: ["A model has other inputs or outputs.", "If that is not meant, put the old model file back."],
};
