using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging.Tests.LinearAlgebra;

[Trait("Category", "Simd")]
public class SimdMathTests
{
    private static readonly double[] Powers = [.. Enumerable.Range(-10_000, 20_003).Select(i => 7e-10 * i * i * i)];

    [Fact]
    public void The_exponential_matches_the_library_over_its_whole_range()
    {
        double[] values = [.. Powers];

        Apply(values, logarithm: false);

        Assert.All(Powers.Zip(values), pair => Assert.Equal(1, pair.Second / Math.Exp(pair.First), 1e-15 + (2e-16 * Math.Abs(pair.First))));
    }

    [Fact]
    public void The_logarithm_matches_the_library_over_its_whole_range()
    {
        double[] numbers = [.. Powers.Select(Math.Exp)], values = [.. numbers];

        Apply(values, logarithm: true);

        Assert.All(numbers.Zip(values), pair => Assert.Equal(Math.Log(pair.First), pair.Second, 1e-15 * Math.Abs(pair.Second)));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(-800, 0)]
    [InlineData(-1e300, 0)]
    [InlineData(double.NegativeInfinity, 0)]
    [InlineData(1e300, double.PositiveInfinity)]
    public void The_exponential_saturates(double power, double expected)
    {
        double[] values = [.. Enumerable.Repeat(power, 9)];

        Apply(values, logarithm: false);

        Assert.All(values, value => Assert.Equal(expected, value));
    }

    [Fact]
    public void The_logarithm_of_zero_is_finite()
    {
        var values = new double[9];

        Apply(values, logarithm: true);

        Assert.All(values, value => Assert.InRange(value, -710, -709));
    }

    [Fact]
    public void Singles_round_a_multiply_add_once_where_the_processor_can()
    {
        const float Factor = 1 + (1f / 8192);
        var lanes = new float[SimdVectorSingle.Count + 1];

        SimdVectorSingle.MultiplyAdd(SimdVectorSingle.Create(Factor), SimdVectorSingle.Create(Factor), SimdVectorSingle.Create(-1)).Store(
            ref lanes[0]);
        SimdScalarSingle.MultiplyAdd(SimdScalarSingle.Create(Factor), SimdScalarSingle.Create(Factor), SimdScalarSingle.Create(-1)).Store(
            ref lanes[^1]);

        bool fuses = System.Runtime.Intrinsics.X86.Fma.IsSupported || System.Runtime.Intrinsics.Arm.AdvSimd.IsSupported;
        float expected = fuses ? MathF.FusedMultiplyAdd(Factor, Factor, -1) : 2 * (Factor - 1);
        Assert.All(lanes, lane => Assert.Equal(expected, lane));
    }

    private static void Apply(double[] values, bool logarithm)
    {
        var loop = new InPlace(values, logarithm);
        Simd.Run(ref loop);
    }

    private readonly ref struct InPlace(Span<double> values, bool logarithm) : ISimdLoop
    {
        private readonly Span<double> values = values;

        public void Run<TVector>()
            where TVector : struct, ISimd<TVector> => From<SimdScalar>(From<TVector>(0));

        private int From<TVector>(int index)
            where TVector : struct, ISimd<TVector>
        {
            ref double first = ref values[0];
            for (; index + TVector.Count <= values.Length; index += TVector.Count)
            {
                TVector x = TVector.Load(in first, index);
                (logarithm ? SimdMath.Log(x) : SimdMath.Exp2(x * TVector.Create(SimdMath.Log2OfE))).Store(ref first, index);
            }

            return index;
        }
    }
}
