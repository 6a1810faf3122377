using System.CommandLine;
using SoftSensor.Studies.Accuracy;
using SoftSensor.Studies.Diagnosis;
using SoftSensor.Studies.Drift;
using SoftSensor.Studies.Export;
using SoftSensor.Studies.Flow;
using SoftSensor.Studies.Logs;
using SoftSensor.Studies.Selecting;
using SoftSensor.Studies.Service;

var root = new RootCommand("The studies behind the figures in docs. Run them from the root of the checkout.")
{
    AccuracyCommand.Create(),
    DiagnosisStudy.Create(),
    SelectionStudy.Create(),
    new FlowStudy(),
    DriftStudy.Create(),
    LogStudy.Create(),
    ReferenceStudy.Create(),
    ExportStudy.Create(),
    BrokerStudy.Command(),
    BrokerStudy.RelayCommand(),
    CostStudy.Command(),
    SoakStudy.Command(),
    FleetStudy.Command(),
    StateStudy.Command(),
};
return await root.Parse(args).InvokeAsync();
