using SimGrid.Core;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The fitted rows in order of cell: by region, and within a region by period. Any cell may be empty.</summary>
internal sealed class CellLayout
{
    private readonly int[] _starts;

    public CellLayout(DataSet data)
        : this(data, Units.AsGiven(data.Rows))
    {
    }

    private CellLayout(DataSet data, Units units)
    {
        Data = data;
        Units = units;
        Times = TimesOf(data);
        Slopes = data.Rows.Covariates.Count;
        Regions = data.Regions.Count;
        Periods = Times.Length;
        Space = data.Graph!;
        var rows = data.Rows;
        int[] order = [.. Enumerable.Range(0, rows.Count).OrderBy(row => CellOf(rows, row))];
        Response = [.. order.Select(row => rows.Response[row])];
        Observed = [.. Response];
        Design = new Matrix(Slopes + 1, rows.Count + NarrowGramKernel.Padding);
        _starts = new int[Cells + 1];
        foreach (var (place, row) in order.Index())
        {
            _starts[CellOf(rows, row) + 1]++;
            for (var h = 0; h <= Slopes; h++)
            {
                Design[h, place] = h < Slopes ? rows.Covariates[h].Values[row] : 1;
            }
        }

        for (var cell = 0; cell < Cells; cell++)
        {
            _starts[cell + 1] += _starts[cell];
        }

        // A step of the random walk has a variance in proportion to its length.
        double[] gaps = [.. Times.Zip(Times.Skip(1), (earlier, later) => later - earlier)];
        Time = new Graph(Periods, [.. gaps.Select((gap, j) => new Edge(j, j + 1, gaps.Min() / gap))]);
        var modes = Eigenbasis.Smallest(new Network(Time, Periods), Periods);
        ModeRoughness = modes.Values;
        Modes = modes.Vectors.Transposed();

        var periodsWithRows = Enumerable.Range(0, Cells).Where(cell => !IsEmpty(cell)).Select(cell => cell % Periods);
        EmptyPeriods = [.. Enumerable.Range(0, Periods).Except(periodsWithRows)];
        EmptyRegions = [.. Enumerable.Range(0, Regions).Except(rows.Region)];
    }

    /// <summary>In the sampler's units.</summary>
    public DataSet Data { get; }

    public Units Units { get; }

    /// <summary>The distinct times, held-out ones included; one period if the data have no time.</summary>
    public double[] Times { get; }

    public int Slopes { get; }

    public int Regions { get; }

    public int Periods { get; }

    public int Cells => Regions * Periods;

    public Graph Space { get; }

    public Graph Time { get; }

    /// <summary>The random walk's eigenvectors in rows, the constant first. They decouple the interaction's prior.</summary>
    public Matrix Modes { get; }

    public double[] ModeRoughness { get; }

    /// <summary>The periods that have no fitted row.</summary>
    public int[] EmptyPeriods { get; }

    public int[] EmptyRegions { get; }

    /// <summary>What the sampler fits. <see cref="NoiseShape"/> brings in those that lie far out.</summary>
    public double[] Response { get; }

    /// <summary>The responses as they were.</summary>
    public double[] Observed { get; }

    /// <summary>A line for each covariate and a last one of ones, with the rows along it.</summary>
    public Matrix Design { get; }

    public static CellLayout For(DataSet data, SpatiotemporalParameters parameters)
    {
        if (parameters.Priors == Priors.Paper)
        {
            return new CellLayout(data);
        }

        var units = Units.Standard(data.Rows, parameters);
        var holdout = data.Holdout is { } held ? units.Standardise(held) : null;
        return new CellLayout(data with { Rows = InOrderOfValue(units.Standardise(data.Rows)), Holdout = holdout }, units);
    }

    public static double[] TimesOf(DataSet data) =>
        [.. data.Rows.Time.Concat(data.Holdout?.Time ?? []).DefaultIfEmpty().Distinct().Order()];

    public (int First, int End) RowsOf(int cell) => (_starts[cell], _starts[cell + 1]);

    public int CountOf(int cell) => _starts[cell + 1] - _starts[cell];

    public bool IsEmpty(int cell) => _starts[cell] == _starts[cell + 1];

    public (int First, int End) RowsOfRegion(int region) => (_starts[region * Periods], _starts[(region + 1) * Periods]);

    public int CellOf(Observations rows, int row)
    {
        var period = rows.Time.IsEmpty ? 0 : Array.BinarySearch(Times, rows.Time[row]);
        return (rows.Region[row] * Periods) + period;
    }

    // So that the order in which the rows came changes no draw.
    private static Observations InOrderOfValue(Observations rows)
    {
        var order = Enumerable.Range(0, rows.Count).OrderBy(row => rows.Response[row]);
        foreach (var covariate in rows.Covariates)
        {
            order = order.ThenBy(row => covariate.Values[row]);
        }

        return rows.Take([.. order]);
    }
}
