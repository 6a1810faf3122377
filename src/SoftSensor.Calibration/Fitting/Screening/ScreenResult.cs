namespace SoftSensor.Calibration.Fitting.Screening;

/// <summary>What <see cref="SuspectScreen"/> found.</summary>
/// <param name="Residuals">The residuals, with the suspects aside.</param>
/// <param name="Scale">The scatter of the other rows.</param>
/// <param name="Neighbourhoods">Where groups were looked for.</param>
/// <param name="Groups">The rows that each step set aside together.</param>
internal sealed record ScreenResult(
    DeletionResiduals Residuals, ResidualScale Scale, IReadOnlyList<Neighbourhoods> Neighbourhoods, int[][] Groups)
{
    private const int NeighboursCompared = 4;
    private const double MinShareOfResidual = 0.45, MaxShareOfResidual = 3;

    /// <summary>
    /// The neighbours that are off in the same way as a suspect, or none. It takes two, since two unrelated errors are neighbours
    /// by chance too often, unless the one is as good as a repeat of the measurement.
    /// </summary>
    public int[] Supporters(int row)
    {
        bool Agrees(int other) => Scale.Score(other) > SuspectScreen.NotableScore &&
            Residuals.Residual(other) / Residuals.Residual(row) is > MinShareOfResidual and < MaxShareOfResidual;

        IEnumerable<int> sameGroup =
            Groups.Where(group => group.Contains(row)).SelectMany(group => group).Where(other => other != row && Residuals.IsAside(other));
        int[] agreeing = [.. Neighbourhoods.SelectMany(near => near.Of(row).Take(NeighboursCompared)).Union(sameGroup).Where(Agrees)];
        return agreeing is [int only] && !Neighbourhoods.Any(near => near.AreMutualNearest(row, only)) ? [] : agreeing;
    }
}
