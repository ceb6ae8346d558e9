using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Glm;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.NetworkRegression;

/// <summary>
/// The sweep (4.1) of Upton and Carvalho: which regions are hot, each block, and a Gaussian response's variance.
/// </summary>
internal sealed class GibbsSampler : INetworkSampler
{
    private const double BestAcceptance = 0.574;
    private const double AdaptationDecay = 0.6;

    private readonly Mixture _mixture;
    private readonly Estimate _shape;
    private readonly MixtureState _mode;
    private readonly RandomStream _random;
    private readonly Cholesky[] _modeInformation;
    private readonly LangevinMove[] _moves;
    private readonly double[] _hot;
    private readonly double[] _stepSizes;
    private readonly double? _fixedStepSize;

    public GibbsSampler(Mixture mixture, Estimate mode, NetworkRegressionParameters parameters, RandomStream random)
    {
        _mixture = mixture;
        _shape = mode;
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
            _moves[block] = new LangevinMove(glm, parameters.Metric == LangevinMetric.Position ? null : information);
        }
    }

    public MixtureState State { get; private set; }

    public Estimate Current => _shape.MovedTo(State);

    public double[] Acceptance { get; }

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

    public void Sweep(WarmUp warmUp)
    {
        if (_mixture.IsMixed)
        {
            _mixture.Weigh(State, _hot);
            Mixture.DrawZones(_hot, _random);
        }

        for (var block = 0; block < _moves.Length; block++)
        {
            Acceptance[block] = _moves[block].Apply(
                ref State.Points[block], _mixture.RowsOf(block, _hot), State.DispersionOf(block), _stepSizes[block], _random);
        }

        if (_mixture.HasDispersion)
        {
            State = State with { Dispersion = _mixture.DrawDispersion(State.Points, _hot, _random) };
        }

        if (warmUp.IsOn && _fixedStepSize is null)
        {
            Adapt(warmUp.Sweep);
        }
    }

    // Nudges the step sizes towards the best acceptance rate.
    private void Adapt(int iteration)
    {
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
