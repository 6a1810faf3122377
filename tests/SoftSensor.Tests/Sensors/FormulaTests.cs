using SoftSensor.Formulas;

namespace SoftSensor.Tests.Sensors;

/// <summary>The arithmetic of formulas, on a value x and on the estimates y and z.</summary>
public class FormulaTests
{
    [Theory]
    [InlineData("1 + 2 * x", 7)]
    [InlineData("(1 + 2) * x", 9)]
    [InlineData("x - 1 - 1", 1)]
    [InlineData("x / 3 / 2", 0.5)]
    [InlineData("-x^2", -9)]
    [InlineData("2^x^2", 512)]
    [InlineData("2^-1 * +x", 1.5)]
    [InlineData("1.5e1 + .5 + 2E-1 - X", 12.7)]
    [InlineData("sqrt(x^2 + 16) + abs(-x)", 8)]
    [InlineData("LN(exp(x))", 3)]
    [InlineData("min(x, 2, 7) + max (x, -1)", 5)]
    [InlineData("sin(pi / 2 / x) + cos(0)", 1.5)]
    [InlineData("\"x\" * \"a \"\"b\"\" [c]\"", 30)]
    public void A_formula_is_read_as_in_mathematics(string formula, double expected)
    {
        Estimate result = Apply(formula, new(1, 0, 2));

        Assert.Equal(expected, result.Value, 1e-12);
        Assert.Equal((result.Value, result.Value), (result.Low, result.High));
    }

    [Theory]
    [InlineData("a=x", "a", "")]
    [InlineData(" NOx at 15% [mg/m³] = x", "NOx at 15%", "mg/m³")]
    [InlineData("\"a=[b]\" [ g/s ]= x", "a=[b]", "g/s")]
    public void A_definition_has_a_name_and_perhaps_a_unit(string text, string name, string unit) =>
        Assert.Equal(new Quantity(name, unit == "" ? null : unit), FormulaParser.Parse(text).Quantity);

    [Theory]
    [InlineData("a = 1 +* 2", "at character 8, '* 2': expected a number")]
    [InlineData("a = (x", "at its end: expected ')'")]
    [InlineData("a = x)", "at character 6, ')': this bracket was never opened")]
    [InlineData("a = 2 * log(x)", "at character 9, 'log(x)': log is not one of the functions")]
    [InlineData("a = 1,5 * x", "decimal point")]
    [InlineData("a = sqrt(1,5)", "sqrt takes one value")]
    [InlineData("a = min(x)", "min takes two or more")]
    [InlineData("a = fuel mass", "double quotes")]
    [InlineData("a = \"fuel", "closing quote")]
    [InlineData("a = 1e999", "too large")]
    [InlineData("a =", "at its end")]
    [InlineData("x + 1", "is not a definition")]
    [InlineData("\" \" = 1", "is not a definition")]
    [InlineData("a = a + 1", "uses 'a' before that is defined")]
    [InlineData("a = b;b = 1", "uses 'b' before that is defined")]
    [InlineData("a = 1;A = 2", "a second time")]
    public void A_mistake_is_pointed_at(string texts, string expected) => Assert.Contains(expected, Refusal(texts.Split(';')));

    [Fact]
    public void Length_depth_count_and_growth_are_limited()
    {
        Assert.Contains("longer than 1000", Refusal("a = " + string.Join('+', Enumerable.Repeat('x', 100_000))));
        Assert.Contains("nested more than 32", Refusal($"a = {new string('(', 400)}x{new string(')', 400)}"));
        Assert.Contains("nested more than 32", Refusal($"a = {new string('-', 900)}x"));
        Assert.Contains("at most 100", Refusal([.. Enumerable.Range(0, 101).Select(n => $"a{n} = x")]));
        Assert.Contains("over 1000", Refusal([.. Enumerable.Range(1, 99).Select(n => $"a{n} = a{n - 1} * a{n - 1}")]));
    }

    [Theory]
    [InlineData("x * y / 7 + 1")]
    [InlineData("100 / y")]
    [InlineData("-sqrt(y)")]
    [InlineData("x^(-y / 10)")]
    [InlineData("y / (1 + y)")]
    [InlineData("y^2 - 3 * y")]
    [InlineData("y * exp(-y)")]
    [InlineData("y - y")]
    public void A_formula_that_rises_or_falls_with_an_estimate_has_its_ends_put_through(string formula)
    {
        double[] ends = [Apply(formula, new(20, 20, 20)).Value, Apply(formula, new(45, 45, 45)).Value];

        Estimate result = Apply(formula, new(30, 20, 45));

        Assert.Equal(ends.Min(), result.Low, 1e-12 * Math.Abs(ends.Min()));
        Assert.Equal(ends.Max(), result.High, 1e-12 * Math.Abs(ends.Max()));
    }

    [Theory]
    [InlineData("(y - 4)^2")]
    [InlineData("(y - 4)^3")]
    [InlineData("abs(y - 4.5)")]
    [InlineData("y * (10 - y)")]
    [InlineData("sin(y) + cos(z)")]
    [InlineData("sin(y * z)")]
    [InlineData("y * z")]
    [InlineData("(y - 4) * (z - 6)")]
    [InlineData("y / (y + z)")]
    [InlineData("(y - z) / (y + z)")]
    [InlineData("y^(z - 6)")]
    [InlineData("y * (2 * z - y - 3)")]
    [InlineData("sqrt(y^2 + z^2)")]
    [InlineData("max(y, z) - min(y, 4)")]
    public void An_interval_holds_the_result_for_all_values_in_the_estimates_intervals(string formula)
    {
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            (Estimate y, Estimate z) = (Near(4), Near(6));
            Estimate result = Apply(formula, y, z);
            for (int draw = 0; draw < 50; draw++)
            {
                Assert.InRange(Apply(formula, Within(y), Within(z)).Value, result.Low - 1e-9, result.High + 1e-9);
            }
        }

        Estimate Near(double centre) => centre + (2 * random.NextDouble()) - 1 is var value
            ? new(value, value - (1.5 * random.NextDouble()), value + (1.5 * random.NextDouble()))
            : default;

        Estimate Within(Estimate whole) => IntervalArithmetic.Exact(double.Lerp(whole.Low, whole.High, random.NextDouble()));
    }

    [Theory]
    [InlineData("y + z", 1)]
    [InlineData("y - z", -1)]
    [InlineData("y * z", 0.8)]
    [InlineData("y * 5.9 / (20.9 - z)", 0)]
    [InlineData("y / (y + z)", -0.8)]
    public void With_two_estimates_it_holds_95_per_cent_however_their_errors_go_together(string formula, double correlation)
    {
        const int draws = 20_000;
        var random = new Random(2);
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
        Estimate result = Apply(formula, new(40, 40 - 3.92, 40 + 3.92), new(12, 12 - 0.98, 12 + 0.98));

        int held = Enumerable.Range(0, draws).Count(_ =>
        {
            double first = Normal(), second = (correlation * first) + (Math.Sqrt(1 - (correlation * correlation)) * Normal());
            double truth = Apply(formula, IntervalArithmetic.Exact(40 + (2 * first)), IntervalArithmetic.Exact(12 + (0.5 * second))).Value;
            return truth >= result.Low && truth <= result.High;
        });

        Assert.InRange(held / (double)draws, 0.945, 0.996);
    }

    [Theory]
    [InlineData("y / (x - 3)")]
    [InlineData("min(1, 1 / (x - 3))")]
    [InlineData("1 / (x - 3)^-1")]
    [InlineData("(0 / 0)^0")]
    [InlineData("sqrt(-x)")]
    [InlineData("ln(x - 3)")]
    [InlineData("exp(1000 * x)")]
    [InlineData("1 / (y - 1.5)")]
    [InlineData("y / (y - 1.5)")]
    public void Without_a_finite_value_and_interval_there_is_no_result(string formula) =>
        Assert.Equal(Estimate.None, Apply(formula, new(1, 0.5, 2)));

    [Fact]
    public void A_root_passes_over_the_part_of_an_interval_below_zero() =>
        Assert.All(["sqrt(y)", "y^0.5"], formula => Assert.Equal(new Estimate(1, 0, 2), Apply(formula, new(1, -2, 4))));

    [Fact]
    public void An_input_can_be_given_an_interval() =>
        Assert.Equal(new Estimate(30, 16, 48), Apply("y * interval(x, x - 1, x + 1)", new(10, 8, 12)));

    private static Estimate Apply(string formula, Estimate y, Estimate z = default) =>
        new Formula(FormulaParser.Parse("a = " + formula).Steps, ["x", "a \"b\" [c]", "y", "z"]).Apply([3, 10], [y, z]);

    private static string Refusal(params string[] texts) =>
        Assert.Throws<InvalidInputException>(() => Definition.ReadAll(texts, [])).Message;
}
