using System.Runtime.Intrinsics;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Monotone;

/// <summary>One reversible-jump chain over every region's surface, noise and baseline.</summary>
internal sealed class MonotoneSampler
{
    // Surfaces change slowly, so the other parameters are updated only once in this many iterations.
    private const int NoiseEvery = 5;
    private const int BaselineEvery = 20;

    private readonly MonotoneProblem _problem;
    private readonly RandomStream _random;
    private readonly StepSurface _lifted;
    private readonly int _liftEvery;

    public MonotoneSampler(MonotoneProblem problem, RandomStream random)
    {
        var parameters = problem.Parameters;
        _problem = problem;
        _random = random;
        _lifted = new StepSurface(parameters.MaxPoints);
        Surfaces = [.. problem.Rows.Select(_ => new StepSurface(parameters.MaxPoints))];
        Likelihoods = [.. problem.Rows.Select(rows => new RegionLikelihood(parameters.Family, rows, problem.Bounds.Low))];
        Neighbours = new NeighbourPrior(problem, Surfaces);
        Baselines = problem.HasBaseline ? new CarBaselines(problem, Likelihoods) : null;

        // A lift needs whole integrals, whose cost grows steeply with the covariates.
        var doublings = problem.Links.Length == 0 ? 0 : 2 * Math.Max(0, problem.Cube.Axes - 2);
        _liftEvery = BaselineEvery << doublings;
        Recompute();
    }

    public StepSurface[] Surfaces { get; }

    public RegionLikelihood[] Likelihoods { get; }

    public NeighbourPrior Neighbours { get; }

    public CarBaselines? Baselines { get; }

    public int Iteration { get; private set; }

    public long Accepted { get; private set; }

    /// <summary>The proposals that are due in every region.</summary>
    public void Iterate()
    {
        var parameters = _problem.Parameters;
        for (var region = 0; region < Surfaces.Length; region++)
        {
            if (Iteration % NoiseEvery == 0 && parameters.Family == ResponseFamily.Gaussian)
            {
                DrawNoise(region);
            }

            for (var left = _problem.Schedule.In(Iteration, region); left > 0; left--)
            {
                MovePoint(region);
            }
        }

        Iteration++;

        // Baselines wait for the surfaces to form. Under flat ones they would jump to the mean, far above where they belong.
        if (Iteration % BaselineEvery == 0 && Baselines is not null && Iteration > _problem.Length.BurnIn / 4)
        {
            MoveBaselines(Baselines);
        }
    }

    /// <summary>Works out every running quantity afresh from the surfaces.</summary>
    public void Recompute()
    {
        for (var region = 0; region < Surfaces.Length; region++)
        {
            Likelihoods[region].Recompute(Surfaces[region]);
        }

        Neighbours.Recompute();
    }

    public void Save(BinaryWriter writer)
    {
        _random.Save(writer);
        writer.Write(Iteration);
        writer.Write(Accepted);
        writer.Write(Baselines?.Variance ?? 0);
        Neighbours.Save(writer);
        for (var region = 0; region < Surfaces.Length; region++)
        {
            var points = Surfaces[region].Points.ToArray();
            writer.WriteAll<Vector256<float>>(Array.ConvertAll(points, point => point.At));
            writer.WriteAll<float>(Array.ConvertAll(points, point => point.Level));
            Likelihoods[region].Save(writer);
        }
    }

    public void Restore(BinaryReader reader)
    {
        _random.Restore(reader);
        Iteration = reader.ReadInt32();
        Accepted = reader.ReadInt64();
        var variance = reader.ReadDouble();
        if (Baselines is not null)
        {
            Baselines.Variance = variance;
        }

        Neighbours.Restore(reader);
        for (var region = 0; region < Surfaces.Length; region++)
        {
            var places = reader.ReadAll<Vector256<float>>();
            var levels = reader.ReadAll<float>();
            var points = places.Zip(levels, (at, level) => new SupportPoint(at, Height.Of(level, 1)));
            Surfaces[region].Assign([.. points], 0, _problem.Parameters.P);
            Likelihoods[region].Restore(reader, Surfaces[region]);
        }
    }

    private void DrawNoise(int region)
    {
        var likelihood = Likelihoods[region];
        var rate = _problem.NoiseScale + (likelihood.ResidualSquares / 2);
        var shape = _problem.Parameters.NoiseShape + (_problem.Rows[region].Count / 2.0);
        likelihood.Variance = rate / _random.Gamma(shape);
    }

    private void MovePoint(int region)
    {
        var surface = Surfaces[region];
        var likelihood = Likelihoods[region];
        var move = default(Move);
        if (!_problem.Moves[region].Propose(surface, _random, ref move))
        {
            return;
        }

        // Cheap points wait for the surface to form. While it climbs they would pile up, and then have to be raised one by one.
        var adapts = _problem.Parameters.Priors == Priors.Scaled && Iteration >= _problem.Length.BurnIn / 2;
        var ofCounts = adapts ? CountPrior.Ratio(surface, move, _problem.Top) : 1;
        var budget = Math.Log(ofCounts * move.Ratio / _random.Uniform()) + likelihood.Propose(surface, move);
        if (Neighbours.MayAdmit(region, budget) && IsMonotone(surface, move) && Neighbours.Admits(region, move, budget))
        {
            likelihood.Accept();
            surface.Apply(move);
            Accepted++;
        }
    }

    // The paper's moves are drawn within the constraint. Others are checked late, as the likelihood rejects most of them.
    private bool IsMonotone(StepSurface surface, in Move move) =>
        _problem.Parameters.Sampler == MonotoneAlgorithm.Paper || surface.StaysMonotone(move);

    private void MoveBaselines(CarBaselines baselines)
    {
        baselines.DrawVariance(_random);
        for (var region = 0; region < Surfaces.Length; region++)
        {
            var prior = baselines.Given(region);
            MoveBaseline(region, prior);
            if (Iteration % _liftEvery == 0)
            {
                Lift(region, prior);
            }
        }
    }

    private void MoveBaseline(int region, CarBaselines.Conditional prior)
    {
        var likelihood = Likelihoods[region];
        var precision = prior.Precision + (_problem.Rows[region].Information / likelihood.Variance);
        var step = 2.4 * _random.Normal() / Math.Sqrt(precision);
        var logRatio = likelihood.BaselineChange(step) + prior.Change(likelihood.Baseline, step);
        if (logRatio + _random.Exponential() > 0)
        {
            likelihood.Baseline += step;
        }
    }

    // Raises every point and lowers the baseline by as much. The data hardly tell the two apart, so that separate moves of
    // each would crawl along this ridge.
    private void Lift(int region, CarBaselines.Conditional prior)
    {
        var surface = Surfaces[region];
        var likelihood = Likelihoods[region];
        var step = (float)(_problem.Top * Math.Exp(-1 - (5 * _random.Uniform())) * _random.Normal());
        if (surface.Count == 0 || surface.Points[0].Level + step <= 0 || surface.Points[^1].Level + step >= _problem.Top)
        {
            return;
        }

        _lifted.Assign(surface.Points, step, _problem.Parameters.P);
        var budget = likelihood.LiftChange(step) + prior.Change(likelihood.Baseline, -step) + _random.Exponential();
        if (Neighbours.Admits(region, _lifted, budget))
        {
            surface.Assign(_lifted.Points, 0, _problem.Parameters.P);
            likelihood.Lift(step);
        }
    }
}
