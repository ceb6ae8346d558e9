namespace SimGrid.Numerics.Clustering;

/// <summary>Lloyd's k-means from farthest-first centres (Gonzalez 1985), so that it needs no random numbers.</summary>
public static class KMeans
{
    private const int MostIterations = 50;

    /// <summary>Each point's group, below <paramref name="groups"/>. A group can be empty.</summary>
    public static int[] Labels(double[][] points, int groups)
    {
        var centres = FarthestFirst(points, groups);
        var labels = new int[points.Length];
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var changed = Assign(points, centres, labels);
            if (!changed)
            {
                break;
            }

            Recentre(points, centres, labels);
        }

        return labels;
    }

    private static double[][] FarthestFirst(double[][] points, int groups)
    {
        var centres = new double[groups][];
        var gaps = Array.ConvertAll(points, point => SquaredDistance(point, points[0]));
        for (var k = 0; k < groups; k++)
        {
            centres[k] = [.. points[Array.IndexOf(gaps, gaps.Max())]];
            for (var i = 0; i < points.Length; i++)
            {
                var distance = SquaredDistance(points[i], centres[k]);
                gaps[i] = k == 0 ? distance : Math.Min(gaps[i], distance);
            }
        }

        return centres;
    }

    private static bool Assign(double[][] points, double[][] centres, int[] labels)
    {
        var changed = false;
        for (var i = 0; i < points.Length; i++)
        {
            var nearest = 0;
            var least = double.PositiveInfinity;
            for (var k = 0; k < centres.Length; k++)
            {
                var distance = SquaredDistance(points[i], centres[k]);
                if (distance < least)
                {
                    nearest = k;
                    least = distance;
                }
            }

            changed |= labels[i] != nearest;
            labels[i] = nearest;
        }

        return changed;
    }

    private static void Recentre(double[][] points, double[][] centres, int[] labels)
    {
        var sizes = new int[centres.Length];
        for (var i = 0; i < points.Length; i++)
        {
            var centre = centres[labels[i]];
            sizes[labels[i]]++;
            var share = 1.0 / sizes[labels[i]];
            for (var j = 0; j < centre.Length; j++)
            {
                centre[j] += share * (points[i][j] - centre[j]);
            }
        }
    }

    private static double SquaredDistance(double[] a, double[] b)
    {
        var sum = 0.0;
        for (var j = 0; j < a.Length; j++)
        {
            sum += (a[j] - b[j]) * (a[j] - b[j]);
        }

        return sum;
    }
}
