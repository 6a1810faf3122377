using BenchmarkDotNet.Attributes;
using SoftSensor.Benchmarks.Workloads;

namespace SoftSensor.Benchmarks.Suite;

/// <summary>Decoding a JSON reading, estimating, and encoding the estimate. Times are for one message.</summary>
/// <remarks>The count is fixed so that what the harness itself allocates is never spread over too few messages to vanish.</remarks>
[InvocationCount(64, 1)]
public class MessageBenchmarks
{
    private readonly Messages flow = new Messages(Fixtures.Flow).Introduce();
    private readonly Messages emission = new Messages(Fixtures.Auto).Introduce();

    [Benchmark(OperationsPerInvoke = Fixtures.ReadingCount)]
    public void Flow() => flow.ProcessEach();

    [Benchmark(OperationsPerInvoke = Fixtures.ReadingCount)]
    public void Emission() => emission.ProcessEach();
}
