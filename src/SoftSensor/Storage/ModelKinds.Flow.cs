using SoftSensor.Flow;

namespace SoftSensor.Storage;

internal static partial class ModelKinds
{
    static partial void AddFlow(Dictionary<string, Reader> readers) => readers.Add(FlowModel.KindName, FlowModelFile.Read);
}
