using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Fitting.Data;

/// <summary>Finds the rows that were meant to be at one operating point, although their inputs differ a little.</summary>
internal static class NearRepeats
{
    // Rows are one visit if they are at most this share of the usual distance between visits apart. Scattered points come that
    // close by chance too, on a line as often as the share itself, so clearly more of them must.
    private const double MaxRepeatShare = 0.35, ExcessOverChance = 1.5, SurelyRepeated = 1e-3;
    private const int MinVisits = 8;

    // Bounds the search for near repeats, which takes the rows times the visits.
    private const long MaxDistances = 200_000_000;
    private const int MaxVisits = 5000;

    private const int RowsProbed = 200;
    private const int MaxNeighbours = 30;
    private const double MinSeparation = 2.5;

    // The step from a row's last repeat to the next visit must be clearer than scattered points give, by this factor.
    private const double MaxRatioOverChance = 0.7;

    /// <summary>A label for each row's visit, or null if the rows do not fall into visits.</summary>
    public static int[]? Of(PointSet points, CancellationToken cancellation) =>
        ByCover(points, cancellation) is { } owners && AreApart(points, owners) ? owners
        : VisitRadius(points) is > 0 and double radius ? Linked(points, radius, cancellation)
        : null;

    /// <summary>Adds the furthest point again and again. Once every visit has one, the furthest is suddenly very near.</summary>
    private static int[]? ByCover(PointSet points, CancellationToken cancellation)
    {
        var cover = new PointCover(points);
        List<double> spacings = [];
        for (int nextLook = MinVisits; cover.Chosen.Count < Math.Min(MaxVisits, MaxDistances / points.Count) && cover.Gap > 0;)
        {
            cancellation.ThrowIfCancellationRequested();
            spacings.Add(cover.Gap);
            cover.AddFurthest();
            for (int earlier = 0; earlier < spacings.Count - 1; earlier++)
            {
                spacings[earlier] = Math.Min(spacings[earlier], cover.DistanceFromLatest(cover.Chosen[earlier]));
            }

            if (spacings.Count >= nextLook || (spacings.Count >= MinVisits && cover.Gap < MaxRepeatShare * spacings[^1]))
            {
                nextLook = spacings.Count + 1 + (spacings.Count / RowsProbed);
                double share = cover.Gap / Order.Median(spacings), repeated = 1 - ((double)spacings.Count / points.Count);
                double byChance = (ExcessOverChance * share) + Math.Sqrt(share / points.Count);
                if (share < SurelyRepeated || (share < MaxRepeatShare && repeated > byChance))
                {
                    return cover.Owners;
                }
            }
        }

        return null;
    }

    /// <summary>Whether rows lie clearly nearer to their own visit than to another. The rows of an even sweep do not.</summary>
    private static bool AreApart(PointSet points, int[] labels)
    {
        int[] grouped =
            [.. Enumerable.Range(0, labels.Length).GroupBy(row => labels[row]).Where(rows => rows.Count() > 1).SelectMany(rows => rows)];
        int probes = Math.Min(RowsProbed, grouped.Length);
        double[] squares = new double[points.Count];
        bool IsApart(int row)
        {
            points.SquaredDistances(points[row], squares);
            double Nearest(bool isOwn) => squares.Where((_, other) => other != row && (labels[other] == labels[row]) == isOwn).Min();
            return Nearest(isOwn: false) > MinSeparation * MinSeparation * Nearest(isOwn: true);
        }

        return 2 * Enumerable.Range(0, probes).Count(probe => IsApart(grouped[probe * grouped.Length / probes])) > probes;
    }

    /// <summary>
    /// Where some visits nearly touch, no one distance parts them all. Most rows still have a few neighbours that are much nearer
    /// than the next, and this gives a distance between the two, or 0.
    /// </summary>
    private static double VisitRadius(PointSet points)
    {
        int neighbours = Math.Min(MaxNeighbours, points.Count / MinVisits), probes = Math.Min(RowsProbed, points.Count);
        if ((long)points.Count * points.Count > MaxDistances)
        {
            return 0;
        }

        double[] squares = new double[points.Count];
        double[][] nearest = [.. Enumerable.Range(0, probes).Select(probe =>
        {
            points.SquaredDistances(points[probe * points.Count / probes], squares);
            return squares.Order().Take(neighbours + 1).Select(Math.Sqrt).ToArray();
        })];
        for (int repeats = neighbours - 1; repeats > 0; repeats--)
        {
            // Points scattered on a line have the least ratio by chance, and a short table's median is less sure.
            double chance = Math.Pow(0.5, 1.0 / repeats) - (1 / Math.Sqrt(points.Count));
            double ratio = Order.Median([.. nearest.Select(row => row[repeats + 1] > 0 ? row[repeats] / row[repeats + 1] : 1)]);
            if (ratio < MaxRatioOverChance * chance)
            {
                return Math.Sqrt(ratio) * Order.Median([.. nearest.Select(row => row[repeats + 1])]);
            }
        }

        return 0;
    }

    /// <summary>Gives one label to all rows that are joined by steps within a radius.</summary>
    private static int[] Linked(PointSet points, double radius, CancellationToken cancellation)
    {
        int[] labels = new int[points.Count];
        double[] squares = new double[points.Count];
        Stack<int> reached = [];
        for (int first = 0; first < labels.Length; first++)
        {
            Reach(first, first + 1);
            while (reached.TryPop(out int row))
            {
                cancellation.ThrowIfCancellationRequested();
                points.SquaredDistances(points[row], squares);
                for (int other = first; other < labels.Length; other++)
                {
                    if (squares[other] <= radius * radius)
                    {
                        Reach(other, first + 1);
                    }
                }
            }
        }

        return labels;

        void Reach(int row, int label)
        {
            if (labels[row] == 0)
            {
                labels[row] = label;
                reached.Push(row);
            }
        }
    }
}
