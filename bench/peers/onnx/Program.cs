using Microsoft.ML.OnnxRuntime;
using SoftSensor.Benchmarks.Comparison;

// ONNX Runtime at its best for one reading: one thread, a fixed shape, and every buffer bound ahead of time.
double[][] queries = NumberFile.Read(Path.Combine(args[0], "queries.txt"));
OrtEnv.Instance().DisableTelemetryEvents();
using var options = new SessionOptions { IntraOpNumThreads = 1, InterOpNumThreads = 1, GraphOptimizationLevel = GraphOptimizationLevel.ORT_ENABLE_ALL };
using var session = new InferenceSession(Path.Combine(args[0], "model.onnx"), options);
using var run = new RunOptions();
using OrtIoBinding binding = session.CreateIoBinding();
double[] x = new double[queries[0].Length], mean = new double[1], deviation = new double[1];
using OrtValue input = Tensor(x), meanOutput = Tensor(mean), deviationOutput = Tensor(deviation);
binding.BindInput("x", input);
binding.BindOutput("mean", meanOutput);
binding.BindOutput("deviation", deviationOutput);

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
Console.WriteLine($"one {time / queries.Length}\nmeans {string.Join(' ', means)}\ndeviations {string.Join(' ', deviations)}");

static OrtValue Tensor(double[] values) => OrtValue.CreateTensorValueFromMemory(values, [1, values.Length]);
