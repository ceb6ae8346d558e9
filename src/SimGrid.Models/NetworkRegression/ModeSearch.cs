using SimGrid.Core;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Glm;

namespace SimGrid.Models.NetworkRegression;

/// <summary>
/// Finds the ranks and the posterior mode: it fits the model, chooses each free rank in turn, and repeats until the ranks recur.
/// A stage changes the state only as it ends, so a checkpoint holds that state and the number of steps to take again.
/// </summary>
internal sealed class ModeSearch(NetworkProblem problem) : IModeSearch
{
    private const double IrlsTolerance = 1e-12;
    private const double StartTolerance = 1e-6;
    private const double OverdispersionTolerance = 1e-5;
    private const double SeparatedStride = 0.5;
    private const double StartingConfidence = 0.9;

    // While the ranks may still change, EM stops this many times sooner.
    private const double Haste = 100;

    private readonly NetworkRegressionParameters _parameters = problem.Parameters;
    private readonly List<int[]> _visited = [];
    private Stage _stage = problem.Parameters switch
    {
        { HotZones: true, RankRows: RankRows.Hot } => Stage.StartMixture,
        _ => Stage.Fit,
    };

    private bool _isMixed;
    private IEnumerator<bool>? _running;
    private int _steps;

    private enum Stage
    {
        StartMixture,
        Fit,
        Select,
        Polish,
        Done,
    }

    public Estimate Estimate { get; private set; } =
        new(problem.Hot.Zeros(), new double[problem.Background.Design.Columns], problem.Zone.Zeros(), 1);

    /// <summary>For each term, P(τ = t | Y, θ) from t = 0 as its rank was last chosen; empty if that is fixed.</summary>
    public double[][] HotRankProbabilities { get; } = [.. problem.Rows.Names.Select(_ => Array.Empty<double>())];

    public double[][] ZoneRankProbabilities { get; } = [.. problem.Rows.Names.Select(_ => Array.Empty<double>())];

    public bool IsDone => _stage == Stage.Done;

    public bool RanksSettled { get; private set; } = true;

    public bool Converged { get; private set; } = true;

    private double MeanRank => _parameters.MeanRank is { } given
        ? Math.Min(given, problem.MaxRank)
        : RankPrior.TypicalRank(problem.Basis.Values.Take(problem.MaxRank), _parameters.VarianceShare);

    private int[] FreeHotTerms => _isMixed && _parameters.RankRows == RankRows.All ? [] : problem.Hot.FreeTerms;

    private int[] FreeZoneTerms => _isMixed ? problem.Zone.FreeTerms : [];

    public void Step()
    {
        _running ??= StepsOfStage().GetEnumerator();
        if (_running.MoveNext())
        {
            _steps++;
        }
        else
        {
            _running = null;
            _steps = 0;
        }
    }

    public NetworkMode Mode() =>
        new(problem.MixtureAt(Estimate, _parameters.HotZones), Estimate, problem.Basis, problem.BackgroundTerms)
        {
            HotRankProbabilities = HotRankProbabilities,
            ZoneRankProbabilities = ZoneRankProbabilities,
            Warnings = [.. Warnings()],
        };

    public void Save(BinaryWriter writer)
    {
        Estimate.Write(writer);
        writer.WriteEach([.. HotRankProbabilities, .. ZoneRankProbabilities]);
        writer.WriteAll<bool>([_isMixed, RanksSettled, Converged]);
        writer.WriteAll<int>([(int)_stage, _steps, .. _visited.SelectMany(ranks => ranks)]);
    }

    public void Restore(BinaryReader reader)
    {
        Estimate = Estimate.Read(reader, Estimate.Hot.Length);
        foreach (var level in new[] { HotRankProbabilities, ZoneRankProbabilities })
        {
            for (var term = 0; term < level.Length; term++)
            {
                level[term] = reader.ReadAll<double>();
            }
        }

        var flags = reader.ReadAll<bool>();
        _isMixed = flags[0];
        RanksSettled = flags[1];
        Converged = flags[2];

        var numbers = reader.ReadAll<int>();
        _stage = (Stage)numbers[0];
        var stepsTaken = numbers[1];
        _visited.AddRange(numbers.Skip(2).Chunk(2 * Estimate.Hot.Length));
        for (var step = 0; step < stepsTaken; step++)
        {
            Step();
        }
    }

    private IEnumerable<string> Warnings()
    {
        if (!RanksSettled)
        {
            yield return "the ranks were still changing after max_cycles; the last ones were used";
        }

        if (!Converged)
        {
            yield return _parameters.HotZones
                ? NetworkChecks.EmNotConverged
                : "the fit had not converged; raise lambda or lower the ranks";
        }
    }

    private IEnumerable<bool> StepsOfStage() => _stage switch
    {
        Stage.StartMixture => StartMixture(),
        Stage.Fit when _isMixed => Em(Haste * _parameters.Tolerance),
        Stage.Fit => FitUnmixed(),
        Stage.Select => Select(),
        _ => Em(_parameters.Tolerance),
    };

    // Regions above the overall rate start as probably hot, which also settles which component is called hot.
    private IEnumerable<bool> StartMixture()
    {
        var mixture = problem.MixtureAt(Estimate, isMixed: true);
        var rows = problem.Rows;
        var flat = problem.Background.At(new double[Estimate.Background.Length]);
        double[] above = [.. Enumerable.Range(0, rows.Count).Select(region => rows.Fitted.Score(flat, region) > 0 ? 1.0 : 0)];
        var hot = Array.ConvertAll(above, share => share > 0 ? StartingConfidence : 1 - StartingConfidence);
        var points = Estimate.In(mixture).Points;
        foreach (var (block, glm) in mixture.Blocks.Index())
        {
            foreach (var step in Irls.Climb(glm, mixture.RowsOf(block, hot), points[block], StartTolerance))
            {
                points[block] = step.To;
                yield return true;
            }
        }

        // EM at too low a rank blurs the zones for good, and at too high a one invents some. The marginal evidence of where
        // those regions lie gives the intercept of the odds a starting rank between the two.
        var state = mixture.StateAt(points, hot);
        var start = Estimate.MovedTo(state);
        var indicators = mixture.RowsOf(Mixture.Zone, above);
        int[] intercept = [.. problem.Zone.FreeTerms.Where(term => term == 0)];
        foreach (var pause in Choose(Mixture.Zone, intercept, start, state, indicators, RankEvidence.Marginal))
        {
            yield return pause;
        }

        Estimate = start;
        _isMixed = true;
        _stage = Stage.Fit;
        _visited.Clear();
    }

    private IEnumerable<bool> FitUnmixed()
    {
        var mixture = problem.MixtureAt(Estimate, isMixed: false);
        var point = Estimate.In(mixture).Points[0];
        IrlsStep? last = null;
        for (var round = 0; round < _parameters.MaxEmIterations; round++)
        {
            foreach (var step in Irls.Climb(mixture.Blocks[0], problem.Rows.Fitted, point, IrlsTolerance))
            {
                last = step;
                point = step.To;
                yield return true;
            }

            if (!mixture.HasDispersion && last!.Stride > SeparatedStride)
            {
                throw new FitException(NetworkChecks.Separation);
            }

            if (!HasMovedOverdispersion(mixture, point))
            {
                break;
            }
        }

        Estimate = Reached(mixture.StateAt([point], problem.Rows.Constant(1)));
        Converged = mixture.HasDispersion || last!.Promise < StartTolerance;
        _stage = StageAfterFit(otherwise: _parameters.HotZones ? Stage.StartMixture : Stage.Done);
    }

    private bool HasMovedOverdispersion(Mixture mixture, GlmPoint point)
    {
        if (problem.Rows.Counts is null)
        {
            return false;
        }

        var before = problem.Rows.LogOverdispersion;
        new OverdispersionStep(mixture).Apply(new MixtureState([point], Dispersion: 1));
        return Math.Abs(problem.Rows.LogOverdispersion - before) > OverdispersionTolerance;
    }

    private Estimate Reached(MixtureState state) =>
        Estimate.MovedTo(state) with { LogOverdispersion = problem.Rows.LogOverdispersion };

    private IEnumerable<bool> Em(double tolerance)
    {
        var mixture = problem.MixtureAt(Estimate, isMixed: true);
        var em = new MixtureEm(mixture, Estimate.In(mixture));
        var converged = false;
        while (!converged && em.Iterations < _parameters.MaxEmIterations)
        {
            converged = em.Iterate() < tolerance * problem.Rows.FittedCount;
            yield return true;
        }

        Estimate = Reached(em.State);
        Converged = converged;
        _stage = _stage == Stage.Polish ? Stage.Done : StageAfterFit(otherwise: Stage.Polish);
    }

    // Notes the ranks just fitted. They are selected again unless none is free, they have recurred or the cycles are used up.
    private Stage StageAfterFit(Stage otherwise)
    {
        int[] ranks = [.. Estimate.HotRanks, .. Estimate.ZoneRanks];
        if (FreeHotTerms.Length + FreeZoneTerms.Length == 0 || _visited.Any(ranks.SequenceEqual))
        {
            return otherwise;
        }

        _visited.Add(ranks);
        if (_visited.Count > _parameters.MaxCycles)
        {
            RanksSettled = false;
            return otherwise;
        }

        return Stage.Select;
    }

    private IEnumerable<bool> Select()
    {
        var mixture = problem.MixtureAt(Estimate, _isMixed);
        var hot = new double[problem.Rows.Count];
        var state = Estimate.In(mixture);
        mixture.Weigh(state, hot);
        var chosen = Estimate with { Hot = [.. Estimate.Hot], Zone = [.. Estimate.Zone] };
        foreach (var (block, free) in new[] { (Mixture.Hot, FreeHotTerms), (Mixture.Zone, FreeZoneTerms) })
        {
            if (free.Length == 0)
            {
                continue;
            }

            foreach (var pause in Choose(block, free, chosen, state, mixture.RowsOf(block, hot), _parameters.RankEvidence))
            {
                yield return pause;
            }
        }

        Estimate = chosen;
        _stage = Stage.Fit;
    }

    // One cycle over a level's free terms. It replaces their coefficients, and uses up the block's point.
    private IEnumerable<bool> Choose(
        int block, int[] free, Estimate chosen, MixtureState state, GlmRows rows, RankEvidence evidence)
    {
        var level = block == Mixture.Zone ? problem.Zone : problem.Hot;
        var terms = block == Mixture.Zone ? chosen.Zone : chosen.Hot;
        var probabilities = block == Mixture.Zone ? ZoneRankProbabilities : HotRankProbabilities;
        foreach (var term in free)
        {
            var alone = level.Alone(term, problem.MaxRank);
            var predictor = state.Points[block].Predictor;
            AddTerm(predictor, -1, alone.Design, terms[term]);
            predictor.CopyTo(alone.Offset, 0);
            var ecm = new RankEcm(alone, rows, state.DispersionOf(block), LogPrior(term), evidence);
            foreach (var pause in ecm.Run(terms[term]))
            {
                yield return pause;
            }

            probabilities[term] = ecm.Probabilities;
            terms[term] = ecm.Coefficients[..RankPrior.Centroid(ecm.Probabilities, _parameters.Kappa)];
            AddTerm(predictor, 1, alone.Design, terms[term]);
        }
    }

    private static void AddTerm(double[] predictor, double sign, Matrix design, double[] coefficients)
    {
        for (var region = 0; region < predictor.Length; region++)
        {
            predictor[region] += sign * Vectors.Dot(design.Row(region)[..coefficients.Length], coefficients);
        }
    }

    private double[] LogPrior(int term)
    {
        var logs = RankPrior.LogProbabilities(problem.MaxRank, _parameters.Inclusion, _parameters.Expansion, MeanRank);
        if (term == 0)
        {
            // The intercept is never dropped.
            logs[0] = double.NegativeInfinity;
        }

        var highestRank = Math.Min(problem.Rows.Support(term), problem.MaxRank);
        logs.AsSpan(highestRank + 1).Fill(double.NegativeInfinity);
        return logs;
    }
}
