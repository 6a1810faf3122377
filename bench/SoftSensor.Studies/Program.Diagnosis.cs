using System.CommandLine;
using SoftSensor.Studies.Diagnosis;

namespace SoftSensor.Studies;

internal static partial class Program
{
    static partial void AddDiagnosis(RootCommand root) => root.Add(DiagnosisStudy.Create());
}
