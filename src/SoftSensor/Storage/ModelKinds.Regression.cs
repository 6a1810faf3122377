using SoftSensor.Regression;

namespace SoftSensor.Storage;

internal static partial class ModelKinds
{
    static partial void AddRegression(Dictionary<string, Reader> readers) => readers[RegressionModel.KindName] = RegressionReader.Read;
}
