using SoftSensor.Benchmarks.Workloads;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Benchmarks.Comparison;

/// <summary>A model with a memory: its fit, and one update beside a recurrent net's.</summary>
internal static class MemorySection
{
    private const string Diesel = "../shared/data/logs/h2-diesel/train.csv";

    public static void Run(Findings findings)
    {
        (string name, string log, string outputs) = File.Exists(Diesel)
            ? ("the hydrogen diesel's log", Diesel, "nox_ppm,soot_mgm3,imep_bar")
            : ("the simulated drive", "config/engine/simulated-drive.csv", "NOx");
        string path = Fixtures.Scratch("memory.json"), tool = Programs.Tool;
        string[] runs = File.Exists(Diesel) ? ["--run", "run"] : [];
        double fit = Timing.Once(() => Programs.Run(
            tool, ["fit", log, "--time", "time", .. runs, "--inputs", "*", "--outputs", outputs, "--out", path]));
        findings.AtMost($"Whole `fit --time` command on {name}", fit / 1e9, "s", 90, 30);

        SensorModel model = SensorModel.Load(path);
        Table table = Table.Read(log);
        double[][] columns = [.. model.Inputs.Select(input => table.Column(input.Name).ToNumbers())];
        double[][] readings =
            [.. Enumerable.Range(0, Fixtures.ReadingCount).Select(row => Array.ConvertAll(columns, column => column[row]))];
        double[] times = table.Column("time").ToSeconds();
        Sensor sensor = new SensorFleet(model).CreateSensor();
        var estimates = new Estimate[model.Outputs.Count];
        double seconds = 0;
        void UpdateEach()
        {
            foreach (double[] reading in readings)
            {
                sensor.Update(seconds += times[1] - times[0], reading, estimates);
            }
        }

        double[][] steps =
            Turns.Take(() => Timing.Median(UpdateEach) / readings.Length, Peers.LstmStep(model.Inputs.Count, model.Outputs.Count).Time);
        findings.TimeOver("One update of that model, against ONNX Runtime's step of a 64-cell LSTM", steps[0], steps[1], 0.6, 0.3);
    }
}
