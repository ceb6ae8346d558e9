using SimGrid.Numerics.Chains;
using SimGrid.Numerics.Dense;

namespace SimGrid.Models.NetworkRegression;

/// <summary>
/// Loosens a metric where burn-in's draws spread further than its curvature allows. The log odds far from any zone are free on
/// one side and meet a wall on the other, and the mean curvature is mostly the wall's.
/// </summary>
internal sealed class SlowDirections
{
    private const int MostDraws = 300;
    private const int MostSuspects = 16;

    // Loosened in full, a direction would need short steps at its wall.
    private const double Power = 0.85;

    // Allows for the draws' autocorrelation.
    private const double Margin = 1.2;

    private const double WantedAngle = Math.PI / 2;
    private const double LongestStretch = 3;

    private readonly List<double[]> _draws = [];

    public void Clear() => _draws.Clear();

    public void Observe(double[] position)
    {
        if (_draws.Count == MostDraws)
        {
            _draws.RemoveAt(0);
        }

        _draws.Add([.. position]);
    }

    /// <summary>Widens the marginal of the suspect coordinates, and keeps the conditional of the rest.</summary>
    public Cholesky Loosen(Cholesky metric)
    {
        if (_draws.Count < MostSuspects)
        {
            return metric;
        }

        var draws = Centred();
        var suspects = Suspects(metric, draws);
        if (Cholesky.TryFactor(Covariance(metric, suspects)) is not { } allowed)
        {
            return metric;
        }

        var whitened = new Matrix(draws.Rows, suspects.Length);
        for (var draw = 0; draw < draws.Rows; draw++)
        {
            Array.ConvertAll(suspects, coordinate => draws[draw, coordinate]).CopyTo(whitened.Row(draw));
        }

        allowed.SolveLower(whitened);
        var spreads = SymmetricEigen.Of(Products.Gram(whitened, []));
        var directions = spreads.Vectors.Transposed();

        // Draws from the metric's own normal have no variance above this (Marchenko and Pastur 1967).
        var noise = Margin * Math.Pow(1 + Math.Sqrt((double)suspects.Length / draws.Rows), 2);
        var precision = Products.Times(metric.Lower, metric.Lower.Transposed());
        foreach (var (index, squares) in spreads.Values.Index().Where(each => each.Item / draws.Rows > noise))
        {
            var direction = directions.Row(index);
            allowed.SolveUpper(direction);
            Subtract(precision, suspects, direction, share: 1 - Math.Pow(squares / draws.Rows, -Power));
        }

        return Cholesky.TryFactor(precision) ?? metric;
    }

    /// <summary>
    /// How much longer a path must be for the slowest coordinate. On a normal target, the correlation of one draw with the next
    /// is the cosine of the angle through which the path turns.
    /// </summary>
    public double Stretch()
    {
        if (_draws.Count < MostSuspects)
        {
            return 1;
        }

        var series = Centred().Transposed().Values.Chunk(_draws.Count).Select(draws => new Autocovariances(draws));
        var slowest = series.Max(each => each.At(0) > 0 ? each.At(1) / each.At(0) : 1);
        return Math.Clamp(WantedAngle / Math.Acos(Math.Min(1, slowest)), 1, LongestStretch);
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(_draws.Count);
        writer.WriteEach([.. _draws]);
    }

    public void Restore(BinaryReader reader)
    {
        var count = reader.ReadInt32();
        for (var draw = 0; draw < count; draw++)
        {
            _draws.Add(reader.ReadAll<double>());
        }
    }

    // The coordinates whose draws most exceed the metric's variance. Few draws can find a direction only among a few of them.
    private static int[] Suspects(Cholesky metric, Matrix draws)
    {
        var byCoordinate = draws.Transposed();
        var coordinates = Enumerable.Range(0, draws.Columns);
        return [.. coordinates.OrderByDescending(Excess).Take(MostSuspects)];

        double Excess(int i) => Vectors.Dot(byCoordinate.Row(i), byCoordinate.Row(i)) / Column(metric, i)[i];
    }

    private static Matrix Covariance(Cholesky metric, int[] coordinates)
    {
        var covariance = new Matrix(coordinates.Length, coordinates.Length);
        foreach (var (row, coordinate) in coordinates.Index())
        {
            var column = Column(metric, coordinate);
            Array.ConvertAll(coordinates, other => column[other]).CopyTo(covariance.Row(row));
        }

        return covariance;
    }

    // Of the metric's inverse.
    private static double[] Column(Cholesky metric, int coordinate)
    {
        var column = new double[metric.Lower.Rows];
        column[coordinate] = 1;
        metric.Solve(column);
        return column;
    }

    private static void Subtract(Matrix precision, int[] coordinates, ReadOnlySpan<double> direction, double share)
    {
        for (var i = 0; i < coordinates.Length; i++)
        {
            for (var k = 0; k < coordinates.Length; k++)
            {
                precision[coordinates[i], coordinates[k]] -= share * direction[i] * direction[k];
            }
        }
    }

    // A row for each draw, about their mean.
    private Matrix Centred()
    {
        var mean = new double[_draws[0].Length];
        foreach (var draw in _draws)
        {
            Vectors.AddScaled(mean, 1.0 / _draws.Count, draw);
        }

        var centred = new Matrix(_draws.Count, mean.Length);
        foreach (var (index, draw) in _draws.Index())
        {
            draw.CopyTo(centred.Row(index));
            Vectors.AddScaled(centred.Row(index), -1, mean);
        }

        return centred;
    }
}
