using Microsoft.ML.OnnxRuntime;
using SoftSensor.Benchmarks.Comparison;

// ONNX Runtime at its best for one reading: one thread, a fixed shape, and every buffer bound ahead of time.
double[][] queries = NumberFile.Read(Path.Combine(args[0], "queries.txt"));
OrtEnv.Instance().DisableTelemetryEvents();
using var options = new SessionOptions { IntraOpNumThreads = 1, InterOpNumThreads = 1 };
options.GraphOptimizationLevel = GraphOptimizationLevel.ORT_ENABLE_ALL;
using var session = new InferenceSession(Path.Combine(args[0], "model.onnx"), options);
using var run = new RunOptions();
using OrtIoBinding binding = session.CreateIoBinding();
List<OrtValue> bound = [];
if (session.InputNames.Contains("h"))
{
    StepLstm();
}
else
{
    Krige();
}

bound.ForEach(value => value.Dispose());

void Krige()
{
    double[] x = Bind<double>("x"), mean = Bind<double>("mean"), deviation = Bind<double>("deviation");
    double[] means = new double[queries.Length], deviations = new double[queries.Length];
    double time = Timing.Median(() =>
    {
        for (int row = 0; row < queries.Length; row++)
        {
            queries[row].CopyTo(x, 0);
            session.RunWithBinding(run, binding);
            (means[row], deviations[row]) = (mean[0], deviation[0]);
        }
    });
    Console.WriteLine($"time {time / queries.Length}\nmeans {string.Join(' ', means)}\ndeviations {string.Join(' ', deviations)}");
}

void StepLstm()
{
    float[] x = Bind<float>("x"), h = Bind<float>("h"), c = Bind<float>("c"), nextH = Bind<float>("next_h"), nextC = Bind<float>("next_c");
    Bind<float>("y");
    float[][] readings = [.. queries.Select(query => Array.ConvertAll(query, value => (float)value))];
    double time = Timing.Median(() =>
    {
        foreach (float[] reading in readings)
        {
            reading.CopyTo(x, 0);
            session.RunWithBinding(run, binding);
            nextH.CopyTo(h, 0);
            nextC.CopyTo(c, 0);
        }
    });
    Console.WriteLine($"time {time / queries.Length}");
}

T[] Bind<T>(string name)
    where T : unmanaged
{
    bool isInput = session.InputMetadata.ContainsKey(name);
    int[] shape = (isInput ? session.InputMetadata : session.OutputMetadata)[name].Dimensions;
    var values = new T[shape[^1]];
    bound.Add(OrtValue.CreateTensorValueFromMemory(values, [.. shape.Select(length => (long)length)]));
    (isInput ? binding.BindInput : (Action<string, OrtValue>)binding.BindOutput)(name, bound[^1]);
    return values;
}
