using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Glm;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.NetworkRegression;

/// <summary>
/// The sweep (4.1) of Upton and Carvalho: which regions are hot, each block, and a Gaussian response's variance.
/// </summary>
internal sealed class GibbsSampler
{
    private const double BestAcceptance = 0.574;
    private const double AdaptationDecay = 0.6;

    private readonly Mixture _mixture;
    private readonly MixtureState _mode;
    private readonly RandomStream _random;
    private readonly Cholesky[] _modeInformation;
    private readonly LangevinMove[] _moves;
    private readonly double[] _hot;
    private readonly double[] _stepSizes;
    private readonly double? _fixedStepSize;
    private readonly int _dispersionFreedom;

    public GibbsSampler(Mixture mixture, Estimate mode, NetworkRegressionParameters parameters, RandomStream random)
    {
        _mixture = mixture;
        _mode = mode.In(mixture);
        _random = random;
        _fixedStepSize = parameters.StepSize;
        _hot = new double[mixture.Rows.Count];
        _stepSizes = new double[mixture.Blocks.Length];
        State = mode.In(mixture);
        Acceptance = new double[mixture.Blocks.Length];
        mixture.Weigh(_mode, _hot);
        _modeInformation = new Cholesky[mixture.Blocks.Length];
        _moves = new LangevinMove[mixture.Blocks.Length];
        foreach (var (block, glm) in mixture.Blocks.Index())
        {
            var rows = mixture.RowsOf(block, _hot);
            var information = glm.Information(_mode.Points[block], rows) ?? throw new SingularFitException();
            _modeInformation[block] = information;
            _moves[block] = new LangevinMove(glm, parameters.Metric == LangevinMetric.Fixed ? information : null);
        }

        // Each coefficient with a proper prior counts as a row, since that prior scales with the variance.
        var properCoefficients = mixture.Blocks
            .Take(Mixture.Zone)
            .Sum(glm => Enumerable.Range(0, glm.Penalty.Rows).Count(i => glm.Penalty[i, i] > 0));
        _dispersionFreedom = mixture.Rows.FittedCount + properCoefficients;
    }

    public MixtureState State { get; private set; }

    /// <summary>For each block, the probability with which the last sweep moved it.</summary>
    public double[] Acceptance { get; }

    /// <summary>Starts a chain at a draw from the normal approximation about the mode.</summary>
    public void Start()
    {
        foreach (var (block, point) in State.Points.Index())
        {
            var coefficients = point.Coefficients;
            for (var i = 0; i < coefficients.Length; i++)
            {
                coefficients[i] = Math.Sqrt(_mode.DispersionOf(block)) * _random.Normal();
            }

            _modeInformation[block].SolveUpper(coefficients);
            Vectors.AddScaled(coefficients, 1, _mode.Points[block].Coefficients);
            _mixture.Blocks[block].Evaluate(point);
            _stepSizes[block] = _fixedStepSize ?? Math.Pow(coefficients.Length, -1.0 / 6);
        }

        State = State with { Dispersion = _mode.Dispersion };
    }

    public void Sweep()
    {
        if (_mixture.IsMixed)
        {
            _mixture.Weigh(State, _hot);
            for (var region = 0; region < _hot.Length; region++)
            {
                _hot[region] = _random.Uniform() < _hot[region] ? 1 : 0;
            }
        }

        for (var block = 0; block < _moves.Length; block++)
        {
            Acceptance[block] = _moves[block].Apply(
                ref State.Points[block], _mixture.RowsOf(block, _hot), State.DispersionOf(block), _stepSizes[block], _random);
        }

        if (_mixture.HasDispersion)
        {
            var squares = _mixture.PenalisedSquares(State.Points, _hot);
            State = State with { Dispersion = squares / _random.ChiSquare(_dispersionFreedom) };
        }
    }

    /// <summary>Nudges the step sizes towards the best acceptance rate. For burn-in only.</summary>
    public void Adapt(int iteration)
    {
        if (_fixedStepSize is not null)
        {
            return;
        }

        for (var block = 0; block < _moves.Length; block++)
        {
            _stepSizes[block] *= Math.Exp((Acceptance[block] - BestAcceptance) / Math.Pow(iteration, AdaptationDecay));
        }
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(State.Dispersion);
        writer.WriteAll<double>(_stepSizes);
        foreach (var point in State.Points)
        {
            writer.WriteAll<double>(point.Coefficients);
        }
    }

    public void Restore(BinaryReader reader)
    {
        var dispersion = reader.ReadDouble();
        reader.ReadAll<double>().CopyTo(_stepSizes, 0);
        State = new MixtureState([.. _mixture.Blocks.Select(glm => glm.At(reader.ReadAll<double>()))], dispersion);
    }
}
