using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Fitting.Data;

/// <summary>Points that cover a set evenly: each is the one furthest from all those chosen before it.</summary>
internal sealed class PointCover(PointSet points)
{
    private readonly double[] nearest = [.. Enumerable.Repeat(double.PositiveInfinity, points.Count)];
    private readonly double[] latest = new double[points.Count];
    private int furthest;

    public List<int> Chosen { get; } = [];

    /// <summary>For each point, the place in <see cref="Chosen"/> of the nearest.</summary>
    public int[] Owners { get; } = new int[points.Count];

    /// <summary>The furthest that any point is from its owner.</summary>
    public double Gap => Math.Sqrt(nearest[furthest]);

    /// <summary>Chooses points until there are <paramref name="most"/>, or the gap is no more than <paramref name="enough"/>.</summary>
    public static PointCover Of(PointSet points, int most, double enough, CancellationToken cancellation)
    {
        var cover = new PointCover(points);
        while (cover.Chosen.Count < most && cover.Gap > enough)
        {
            cancellation.ThrowIfCancellationRequested();
            cover.AddFurthest();
        }

        return cover;
    }

    public double DistanceFromLatest(int row) => Math.Sqrt(latest[row]);

    public void AddFurthest()
    {
        points.SquaredDistances(points[furthest], latest);
        Chosen.Add(furthest);
        furthest = 0;
        for (int row = 0; row < nearest.Length; row++)
        {
            if (latest[row] < nearest[row])
            {
                (nearest[row], Owners[row]) = (latest[row], Chosen.Count - 1);
            }

            furthest = nearest[row] > nearest[furthest] ? row : furthest;
        }
    }
}
