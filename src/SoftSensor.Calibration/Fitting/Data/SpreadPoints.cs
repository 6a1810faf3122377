using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Fitting;

/// <summary>Points that cover a set evenly: each is the one furthest from all those chosen before it.</summary>
/// <param name="Chosen">Their indices in the set.</param>
/// <param name="Owners">For each point of the set, the place in <paramref name="Chosen"/> of the one nearest to it.</param>
/// <param name="Gap">The greatest distance from a point to its owner.</param>
internal sealed record SpreadPoints(int[] Chosen, int[] Owners, double Gap)
{
    /// <summary>Chooses points until there are <paramref name="most"/>, or none is further than <paramref name="enough"/> from its owner.</summary>
    public static SpreadPoints Of(PointSet points, int most, double enough, CancellationToken cancellation)
    {
        List<int> chosen = [];
        int[] owners = new int[points.Count];
        double[] nearest = new double[points.Count], latest = new double[points.Count];
        Array.Fill(nearest, double.PositiveInfinity);
        int furthest = 0;
        while (chosen.Count < most && nearest[furthest] > enough * enough)
        {
            cancellation.ThrowIfCancellationRequested();
            points.SquaredDistances(points[furthest], latest);
            chosen.Add(furthest);
            furthest = Claim(chosen.Count - 1, latest, nearest, owners);
        }

        return new SpreadPoints([.. chosen], owners, Math.Sqrt(nearest[furthest]));
    }

    /// <summary>Gives a new owner the points nearest to it, and finds the point that is now furthest from any.</summary>
    private static int Claim(int owner, double[] distances, double[] nearest, int[] owners)
    {
        int furthest = 0;
        for (int row = 0; row < nearest.Length; row++)
        {
            if (distances[row] < nearest[row])
            {
                (nearest[row], owners[row]) = (distances[row], owner);
            }

            furthest = nearest[row] > nearest[furthest] ? row : furthest;
        }

        return furthest;
    }
}
