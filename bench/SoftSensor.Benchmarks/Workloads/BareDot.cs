using System.Numerics.Tensors;

namespace SoftSensor.Benchmarks.Workloads;

/// <summary>The least that a flow meter could do: fixed weights times the speeds.</summary>
internal sealed class BareDot(double[][] readings)
{
    private readonly double[] weights = [.. readings[0].Select(_ => 1.0 / readings[0].Length)];

    public double MultiplyEach()
    {
        double sum = 0;
        foreach (double[] reading in readings)
        {
            sum += TensorPrimitives.Dot<double>(reading, weights);
        }

        return sum;
    }
}
