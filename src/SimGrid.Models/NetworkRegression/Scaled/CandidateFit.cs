namespace SimGrid.Models.NetworkRegression.Scaled;

/// <summary>A candidate at the mode of its coefficients, from where its shapes and overdispersion can be improved.</summary>
internal sealed class CandidateFit
{
    private const int IterationsOfRound = 6;
    private const double RoundTolerance = 1e-3;
    private const int RoundsPerChoice = 8;
    private const double SettledGain = 0.02;
    private const double SettledStep = 0.05;

    // What integrating log d out adds to its prior's exponent, when its posterior is about a fifth as wide.
    private const double OverdispersionCost = 1.5;

    private readonly Candidate _start;
    private readonly BlockEvidence[] _blocks;

    public CandidateFit(ScaledProblem problem, Candidate candidate)
        : this(problem, candidate, RoundTolerance, IterationsOfRound)
    {
    }

    /// <param name="tolerance">EM stops when an iteration gains less log posterior than this.</param>
    public CandidateFit(ScaledProblem problem, Candidate candidate, double tolerance, int mostIterations)
    {
        _start = candidate;
        Mixture = problem.MixtureOf(candidate);
        var em = new MixtureEm(Mixture, candidate.Estimate.In(Mixture)) { HoldsOverdispersion = true };
        while (!Converged && em.Iterations < mostIterations)
        {
            Converged = em.Iterate() < tolerance;
        }

        State = em.State;
        Hot = new double[Mixture.Rows.Count];
        Mixture.Weigh(State, Hot);
        _blocks = [.. Mixture.Blocks.Select((_, block) => new BlockEvidence(problem.Levels[block], Mixture, State, Hot, block))];
        Fitted = candidate with { Estimate = candidate.Estimate.MovedTo(State), Evidence = Evidence() };
    }

    public Mixture Mixture { get; }

    public MixtureState State { get; }

    /// <summary>Each region's probability of being hot.</summary>
    public double[] Hot { get; }

    public bool Converged { get; }

    public Candidate Fitted { get; }

    /// <summary>The log odds that the regression's intercept varies over the network.</summary>
    public double OfVaryingIntercept() => _blocks[Mixture.Hot].OfVaryingIntercept(Fitted.Shapes[Mixture.Hot]);

    /// <summary>The candidate of the next round, or this one as settled if nothing would change.</summary>
    /// <param name="choosesForms">Whether ranks and powers may change too, which is tried now and then.</param>
    public Candidate Improved(bool choosesForms)
    {
        var logOverdispersion = Fitted.IsOverdispersed ? BetterOverdispersion() : Fitted.Estimate.LogOverdispersion;
        EffectShape[][] shapes = [.. _blocks.Zip(Fitted.Shapes, (block, ofBlock) => block.WithBetterSds(ofBlock))];
        var step = Math.Max(
            Math.Abs(logOverdispersion - Fitted.Estimate.LogOverdispersion), Changes(shapes, shape => shape.LogSd).Max());
        var isStill = step < SettledStep && Math.Abs(Fitted.Evidence - _start.Evidence) < SettledGain;
        var rounds = Fitted.Rounds + 1;
        if (choosesForms && (isStill || rounds % RoundsPerChoice == 0))
        {
            shapes = [.. _blocks.Zip(shapes, (block, ofBlock) => block.WithBetterForms(ofBlock))];
        }

        var hasSameForms = Changes(shapes, shape => shape.Rank).Concat(Changes(shapes, shape => shape.Power)).Max() == 0;
        if (isStill && hasSameForms)
        {
            return Fitted with { IsSettled = true };
        }

        var next = Fitted.Reshaped(shapes);
        return next with { Estimate = next.Estimate with { LogOverdispersion = logOverdispersion }, Rounds = rounds };
    }

    private IEnumerable<double> Changes(EffectShape[][] shapes, Func<EffectShape, double> part) =>
        shapes.SelectMany(block => block).Zip(Fitted.Shapes.SelectMany(block => block), (a, b) => Math.Abs(part(a) - part(b)));

    private double Evidence()
    {
        var evidence = new RowLikelihood(Mixture.Rows, State).Total(Mixture.Rows.LogOverdispersion);
        foreach (var (block, glm) in Mixture.Blocks.Index())
        {
            evidence += _blocks[block].LogVolume(_start.Shapes[block]);
            evidence -= glm.Roughness(State.Points[block]) / (2 * State.DispersionOf(block));
        }

        var ofOverdispersion = NegativeBinomialCounts.LogPrior(_start.Estimate.LogOverdispersion) - OverdispersionCost;
        return _start.IsOverdispersed ? evidence + ofOverdispersion : evidence;
    }

    // The likelihood at the mode would understate d, as the effects have already followed some of the noise. The adjustment of
    // Cox and Reid (1987) allows for that.
    private double BetterOverdispersion()
    {
        var rows = Mixture.Rows;
        var likelihood = new RowLikelihood(rows, State);
        double[][] variances = [.. _blocks.Take(Mixture.Zone).Zip(Fitted.Shapes, (block, of) => block.PredictorVariances(of))];
        return NewtonStep.From(
            rows.LogOverdispersion,
            logD => likelihood.Total(logD) + NegativeBinomialCounts.LogPrior(logD) - (Leverages(Math.Exp(logD)) / 2),
            longest: 1);

        double Leverages(double overdispersion) => variances.Index().Sum(block => Enumerable.Range(0, rows.Count)
            .Where(region => rows.IsFitted[region])
            .Sum(region => Share(block.Index, region) * block.Item[region]
                * likelihood.Information(block.Index, region, overdispersion)));

        double Share(int block, int region) => block == Mixture.Hot ? Hot[region] : 1 - Hot[region];
    }
}
