namespace SimGrid.Models.Monotone;

/// <summary>The penalty Σ ω d D between neighbours' surfaces, with each link's running discrepancy.</summary>
internal sealed class NeighbourPrior
{
    private readonly MonotoneProblem _problem;
    private readonly StepSurface[] _surfaces;
    private readonly Discrepancy _integral;
    private readonly int[][] _linksOf;
    private readonly double[] _current;
    private readonly double[] _proposed;

    public NeighbourPrior(MonotoneProblem problem, StepSurface[] surfaces)
    {
        _problem = problem;
        _surfaces = surfaces;
        _integral = new Discrepancy(problem.Parameters.Q, problem.Parameters.MaxPoints);
        _current = new double[problem.Links.Length];
        _proposed = new double[problem.Links.Length];
        var ends = problem.Links
            .SelectMany((link, index) => new[] { (Region: link.First, Link: index), (Region: link.Second, Link: index) })
            .ToLookup(end => end.Region, end => end.Link);
        _linksOf = [.. surfaces.Select((_, region) => ends[region].ToArray())];
    }

    public ReadOnlySpan<double> Discrepancies => _current;

    /// <summary>False if even the loss of the region's whole penalty could not make up a budget.</summary>
    public bool MayAdmit(int region, double budget) => Slack(region, budget) > 0;

    /// <summary>Whether a move raises the penalty by less than a budget. If so, the caller must make the move.</summary>
    public bool Admits(int region, in Move move, double budget)
    {
        var slack = Slack(region, budget);
        if (!NeedsIntegral(region, slack))
        {
            return slack > 0;
        }

        _integral.TakeChange(_surfaces[region], move, _problem.Cube.Reach[region]);
        return Settle(region, slack, isChange: true);
    }

    /// <summary>The same for a whole new surface.</summary>
    public bool Admits(int region, StepSurface surface, double budget)
    {
        var slack = Slack(region, budget);
        if (!NeedsIntegral(region, slack))
        {
            return slack > 0;
        }

        _integral.TakeWhole(surface, _problem.Cube.Reach[region]);
        return Settle(region, slack, isChange: false);
    }

    public void Recompute()
    {
        foreach (var (index, link) in _problem.Links.Index())
        {
            _integral.TakeWhole(_surfaces[link.First], _problem.Cube.Reach[link.First]);
            _current[index] = _integral.Against(_surfaces[link.Second], link.Domain);
        }
    }

    public void Save(BinaryWriter writer) => writer.WriteAll<double>(_current);

    public void Restore(BinaryReader reader) => reader.ReadAll<double>().CopyTo(_current, 0);

    // No discrepancy is negative, so without slack no integral is needed.
    private bool NeedsIntegral(int region, double slack) => slack > 0 && _linksOf[region].Length > 0;

    // The most that the region's penalty may come to.
    private double Slack(int region, double budget)
    {
        foreach (var index in _linksOf[region])
        {
            budget += _problem.Links[index].Strength * _current[index];
        }

        return budget;
    }

    private bool Settle(int region, double slack, bool isChange)
    {
        foreach (var index in _linksOf[region])
        {
            var link = _problem.Links[index];
            var neighbour = _surfaces[link.First + link.Second - region];
            _proposed[index] = (isChange ? _current[index] : 0) + _integral.Against(neighbour, link.Domain);
            slack -= link.Strength * _proposed[index];
            if (!(slack > 0))
            {
                return false;
            }
        }

        foreach (var index in _linksOf[region])
        {
            _current[index] = _proposed[index];
        }

        return true;
    }
}
