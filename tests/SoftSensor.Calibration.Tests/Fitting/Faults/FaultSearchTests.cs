using SoftSensor.Calibration.Fitting.Faults;

namespace SoftSensor.Calibration.Tests.Fitting;

/// <summary>The screening alone, on simulated plants with and without faults.</summary>
[Trait("Category", "Slow")]
public class FaultSearchTests
{
    private static readonly int[] WrongRows = [300, 750, 1200, 1830, 2400];

    public static TheoryData<Plant> Plants => [.. Enum.GetValues<Plant>()];

    /// <summary>Those that the rough model follows closely, and that never come near zero by themselves.</summary>
    public static TheoryData<Plant> ModelledPlants => [Plant.Lag, Plant.Static, Plant.DeadTime, Plant.Product, Plant.Rings, Plant.Stops];

    [Theory]
    [MemberData(nameof(Plants))]
    public void A_sound_log_loses_nothing(Plant plant)
    {
        SimulatedLog[] logs =
        [
            new(plant, seed: 1), new(plant, seed: 1, noise: 0), new(plant, seed: 1, noise: 0, inSteps: true),
            new SimulatedLog(plant, seed: 1, rows: 6000, idle: 10).Sampled(every: 30),
        ];

        Assert.All(logs.Select(log => log.Screen()), screen =>
        {
            Assert.DoesNotContain(screen.Faults, fault => fault.IsPlain);
            Assert.Null(screen.Filling);
            Assert.Equal(0, screen.LeadSeconds);
        });
    }

    [Theory]
    [MemberData(nameof(Plants))]
    public void A_frozen_stretch_is_plain(Plant plant) =>
        AssertPlain(new SimulatedLog(plant, seed: 2).Frozen(1200, 450).Screen(), (1200, 1649));

    [Theory]
    [MemberData(nameof(ModelledPlants))]
    public void Zero_and_span_gas_are_named_with_their_transitions(Plant plant)
    {
        OutputScreen screen = new SimulatedLog(plant, seed: 1).OnGas(500, 60, level: 0).OnGas(2000, 60, level: 90).Screen();

        AssertPlain(screen, (501, 564), (2001, 2064));
        Assert.Equal(
            [FaultKind.ZeroGas, FaultKind.SpanGas], screen.Faults.Where(fault => fault.IsPlain).Select(fault => fault.Kind).Order());
    }

    [Theory]
    [MemberData(nameof(ModelledPlants))]
    public void Brief_checks_are_known_by_coming_again(Plant plant)
    {
        int[] starts = [400, 1100, 1800, 2500];
        OutputScreen screen = new SimulatedLog(plant, seed: 1).Checked(starts, rows: 3, span: 90).Screen();
        int[] OnGas(FaultKind kind) =>
            [.. screen.Faults.Where(fault => fault.IsPlain && fault.Kind == kind).SelectMany(fault => fault.Samples)];

        Assert.All(starts, start => Assert.Contains(start + 1, OnGas(FaultKind.ZeroGas)));
        Assert.All(starts, start => Assert.Contains(start + 4, OnGas(FaultKind.SpanGas)));
    }

    [Fact]
    public void Checks_that_recur_all_through_a_log_do_not_vouch_for_each_other()
    {
        int[] starts = [.. Enumerable.Range(0, 10).Select(check => 150 + (300 * check))];
        SimulatedLog log = starts.Aggregate(new SimulatedLog(Plant.Lag, seed: 1), (dirty, start) => dirty.OnGas(start, 30, level: 0));

        AssertPlain(log.Screen(), [.. starts.Select(start => (start + 1, start + 33))]);
    }

    [Theory]
    [MemberData(nameof(ModelledPlants))]
    public void Spikes_are_plain(Plant plant) =>
        Assert.Equal(WrongRows, PlainRows(new SimulatedLog(plant, seed: 1).Wrong(WrongRows, by: 30).Screen()));

    [Theory]
    [InlineData(0)]
    [InlineData(98)]
    public void Wrong_laboratory_samples_are_plain_among_idle_inputs_too(int idle) => Assert.Equal(
        WrongRows, PlainRows(new SimulatedLog(Plant.Lag, seed: 2, rows: 6000, idle: idle).Wrong(WrongRows, by: 30).Sampled(30).Screen()));

    [Fact]
    public void A_clipped_analyser_is_plain_and_a_limit_that_may_be_real_is_only_named()
    {
        Fault[] clipped = new SimulatedLog(Plant.Lag, seed: 1).Clipped(55).Screen().Faults;
        Fault[] limited = new SimulatedLog(Plant.Overflows, seed: 2, noise: 0).Screen().Faults;

        Assert.Equal([(FaultKind.Saturated, true)], clipped.Select(fault => (fault.Kind, fault.IsPlain)).Distinct());
        Assert.Equal([(FaultKind.Saturated, false)], limited.Select(fault => (fault.Kind, fault.IsPlain)).Distinct());
        Assert.Empty(new SimulatedLog(Plant.Overflows, seed: 2).Screen().Faults);
    }

    [Fact]
    public void A_ceiling_that_is_only_touched_briefly_is_named()
    {
        OutputScreen screen = new SimulatedLog(Plant.Static, seed: 1).Clipped(58).Sampled(30).Screen();

        Assert.InRange(screen.Samples.Runs().Max(run => run.Last - run.First + 1), 2, Repeats.TimesUsualLength - 1);
        Assert.Equal([(FaultKind.Saturated, 58, false)], screen.Faults.Select(one => (one.Kind, one.Measured, one.IsPlain)).Distinct());
    }

    [Theory]
    [InlineData(Plant.Lag, 20)]
    [InlineData(Plant.Lag, 3)]
    [InlineData(Plant.Rings, 60)]
    public void A_held_output_keeps_the_first_of_each_value(Plant plant, int every) => Assert.Equal(
        Enumerable.Range(0, 3000 / every).Select(sample => sample * every),
        new SimulatedLog(plant, seed: 1).Held(every).Screen().SoundRows);

    [Theory]
    [InlineData(20, 4)]
    [InlineData(60, 2)]
    public void An_interpolated_output_keeps_its_corners(int every, int decimals)
    {
        int[] kept = [.. new SimulatedLog(Plant.Lag, seed: 1).Interpolated(every, decimals).Screen().SoundRows];

        Assert.InRange(kept.Count(row => row % every == 0), 0.9 * 3000 / every, 3000 / every);
        Assert.InRange(kept.Length, 1, 3000 / every);
    }

    [Theory]
    [MemberData(nameof(ModelledPlants))]
    public void An_output_that_leads_is_timed_roughly(Plant plant) =>
        Assert.InRange(new SimulatedLog(plant, seed: 1).Early(plant == Plant.DeadTime ? 40 : 15).Screen().LeadSeconds, 9, 20);

    [Theory]
    [InlineData(4)]
    [InlineData(20)]
    [InlineData(45)]
    public void Short_logs_and_outputs_that_hardly_move_are_screened_without_failing(int rows)
    {
        var lone = new SimulatedLog(Plant.Lag, seed: 1, rows).Frozen(0, rows);
        Assert.Null(lone.Screen().Model);

        lone.Y[rows / 2] += 1;
        Assert.InRange(lone.Screen().SoundRows.Count(), rows - 1, rows);
        Assert.InRange(new SimulatedLog(Plant.Lag, seed: 1, rows).Frozen(3, rows).Screen().SoundRows.Count(), 3, rows);
    }

    [Fact]
    public void Forward_selection_finds_the_columns_that_matter_and_ignores_unused_values()
    {
        var random = new Random(1);
        double[][] columns = [.. Enumerable.Range(0, 50).Select(_ => Enumerable.Range(0, 200).Select(_ => random.NextDouble()).ToArray())];
        double[] values = [.. Enumerable.Range(0, 200).Select(at => at == 5 ? 1e6 : 7 + (3 * columns[4][at]) - (2 * columns[30][at]))];
        double[] used = [.. values.Select((_, at) => at == 5 ? 0.0 : 1)];

        var fit = ForwardSelection.Of(columns, [.. Enumerable.Range(0, 50)], values, used, TestContext.Current.CancellationToken);

        Assert.Equal([(4, 3), (30, -2)], fit.Terms.Select(term => (term.Column, Math.Round(term.Weight, 6))));
        Assert.Equal(7, fit.Offset, 1e-6);
    }

    private static int[] PlainRows(OutputScreen screen) =>
        [.. screen.Faults.Where(fault => fault.IsPlain).SelectMany(fault => fault.Samples).Select(screen.Samples.Row).Order()];

    /// <summary>Every row of the stretches is left out, and few others.</summary>
    private static void AssertPlain(OutputScreen screen, params (int First, int Last)[] stretches)
    {
        int[] planted = [.. stretches.SelectMany(stretch => Enumerable.Range(stretch.First, stretch.Last - stretch.First + 1))];

        Assert.Empty(planted.Except(PlainRows(screen)));
        Assert.InRange(PlainRows(screen).Except(planted).Count(), 0, 25 * stretches.Length);
    }
}
