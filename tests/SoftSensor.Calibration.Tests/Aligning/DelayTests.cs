using SoftSensor.Calibration.Aligning;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Refitting;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Validation;
using SoftSensor.Drift;
using static SoftSensor.Calibration.Tests.Aligning.Written;

namespace SoftSensor.Calibration.Tests.Aligning;

/// <summary>A plant whose analyser reads 12 s late, fitted with that delay and read back from its file.</summary>
public class DelayTests
{
    private const double Delay = 12, Noise = 0.4;

    private static readonly Lazy<SensorModel> Model = new(() =>
    {
        var options = new FitOptions(["a", "b"], ["y"]) { Time = "t", Memory = FitMemory.None, Method = FitMethod.Gp };
        LogOptions log = options.ToLogOptions() with { Delay = new Dictionary<string, double> { ["Y"] = Delay } };
        using var folder = new TempFolder();
        ModelFitter.Fit(LogAlignment.Align(Logged(0), log), options).Model.Save(folder.File("m.json"));
        return SensorModel.Load(folder.File("m.json"));
    });

    [Fact]
    public void The_model_remembers_it_for_a_validation_and_its_references()
    {
        var options = new ValidationOptions { ReferenceEvery = 10 };
        var validation = new ModelValidation(Model.Value, Logged(1), options, TestContext.Current.CancellationToken);
        ValidatedOutput y = validation.Outputs[0];

        Assert.Equal(Delay, Model.Value.Delays["y"]);
        Assert.InRange(y.Scores.Rmse, 0, Noise);
        Assert.Empty(validation.Surprises);
        Assert.Equal((14, 14), (y.BackTest.References, y.BackTest.Used));
    }

    [Fact]
    public void A_refit_keeps_it()
    {
        var refit = new ModelRefit(Model.Value, [Logged(300)], ModelRefit.OptionsOf(Model.Value), TestContext.Current.CancellationToken);

        Assert.Equal(Delay, refit.Fit.Model.Delays["y"]);
        Assert.InRange(refit.Fit.Scores[0].Rmse, 0, Noise);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_reference_is_paired_with_the_estimate_that_much_earlier(bool holdsInputs)
    {
        Sensor sensor = Model.Value.CreateSensor(new SensorOptions { LateReferences = true });
        var estimates = new Estimate[1];
        for (int time = 0; time <= 40; time++)
        {
            sensor.Update(time, [A(time), B(time)], estimates);
        }

        ReferenceOutcome outcome = sensor.AddReference(40, holdsInputs ? [A(40), B(40)] : [], [Y(40 - Delay)])[0];

        Assert.Equal(ReferenceVerdict.Absorbed, outcome.Verdict);
        Assert.Equal(Y(40 - Delay), outcome.Expected.Value, Noise);
    }

    private static Table Logged(int start)
    {
        var random = new Random(start);
        return Read("t,a,b,y", Enumerable.Range(start, 150)
            .Select(time => new object[] { time, A(time), B(time), Y(time - Delay) + (Noise * (random.NextDouble() - 0.5)) }));
    }
}
