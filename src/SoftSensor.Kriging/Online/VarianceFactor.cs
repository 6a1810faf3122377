using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging.Online;

/// <summary>The matrices A and B of a part |A k + B f|² of the variance, where k holds covariances and f the trend's terms.</summary>
internal sealed record VarianceFactor(Matrix OnCovariances, Matrix? OnTrend = null);
