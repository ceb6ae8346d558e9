using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Monotone;

/// <summary>
/// The baselines' prior: an intrinsic CAR with variance τ² on their contrasts, and a normal on their average in each
/// connected part of the graph, which keeps islands and regions with no events proper.
/// </summary>
internal sealed class CarBaselines
{
    private readonly MonotoneProblem _problem;
    private readonly RegionLikelihood[] _regions;
    private readonly Edge[] _edges;
    private readonly int[][] _parts;
    private readonly int[] _partOf;
    private readonly double _mean;
    private readonly double _averageVariance;

    public CarBaselines(MonotoneProblem problem, RegionLikelihood[] regions)
    {
        var parameters = problem.Parameters;
        _problem = problem;
        _regions = regions;
        _edges = [.. problem.Graph.Edges()];
        _parts = ConnectedParts.Of(problem.Graph);
        _mean = parameters.BaselineMean ?? (problem.Observed.Low - problem.Bounds.Low);
        _averageVariance = Math.Pow(parameters.BaselineSd ?? problem.Observed.Width, 2);
        Variance = _averageVariance;
        _partOf = new int[regions.Length];
        foreach (var (index, part) in _parts.Index())
        {
            foreach (var region in part)
            {
                _partOf[region] = index;
                var ownLow = problem.Rows[region].Observed?.Low - problem.Bounds.Low;
                regions[region].Baseline = parameters.BaselineStart ?? ownLow ?? _mean;
            }
        }
    }

    /// <summary>τ².</summary>
    public double Variance { get; set; }

    /// <summary>The prior of one baseline given the others.</summary>
    public Conditional Given(int region)
    {
        var part = _parts[_partOf[region]];
        var others = 0.0;
        foreach (var other in part)
        {
            if (other != region)
            {
                others += _regions[other].Baseline;
            }
        }

        var precision = 1 / (_averageVariance * part.Length * part.Length);
        var pull = precision * ((part.Length * _mean) - others);
        var neighbours = _problem.Graph.Neighbours(region);
        for (var i = 0; i < neighbours.Length; i++)
        {
            var weight = _problem.Graph.Weights(region)[i] / Variance;
            precision += weight;
            pull += weight * _regions[neighbours[i]].Baseline;
        }

        return new Conditional(pull / precision, precision);
    }

    public void DrawVariance(RandomStream random)
    {
        var roughness = 0.0;
        foreach (var (from, to, weight) in _edges)
        {
            var difference = _regions[from].Baseline - _regions[to].Baseline;
            roughness += weight * difference * difference;
        }

        var rate = _problem.BaselineScale + (roughness / 2);
        var shape = _problem.Parameters.BaselineShape + ((_regions.Length - _parts.Length) / 2.0);
        Variance = rate / random.Gamma(shape);
    }

    public readonly record struct Conditional(double Mean, double Precision)
    {
        /// <summary>The change in the log density from a step.</summary>
        public double Change(double from, double step) => -Precision * step * (from - Mean + (step / 2));
    }
}
