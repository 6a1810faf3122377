using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Compacting;

/// <summary>An output's model before its interval is calibrated, with what it says of each row without that row.</summary>
internal sealed record Candidate(OutputModel Model, MemberPredictions[] LeftOut);
