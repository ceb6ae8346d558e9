using SimGrid.Numerics.Chains;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.NetworkRegression;

/// <summary>
/// Moves all coefficients at once by Hamiltonian Monte Carlo, with the zones summed out. Given the zones, their log odds can
/// hardly move, and given those, neither can the zones.
/// </summary>
internal sealed class MarginalSampler : INetworkSampler
{
    // Such an error hardly lowers the acceptance.
    private const double RoughestGradient = 0.05;

    private readonly Mixture _mixture;
    private readonly Estimate _mode;
    private readonly RandomStream _random;
    private readonly MarginalDensity _density;
    private readonly SingleGradient _rough;
    private readonly ObservedInformation _information;
    private readonly SlowDirections _slow = new();
    private readonly double[] _position;
    private readonly double[] _gradient;
    private readonly double[] _hot;
    private HamiltonianStep _step;
    private Cholesky _metric;

    public MarginalSampler(Mixture mixture, Estimate mode, RandomStream random)
    {
        _mixture = mixture;
        _mode = mode;
        _random = random;
        _density = new MarginalDensity(mixture);
        _rough = new SingleGradient(mixture, _density);
        _information = new ObservedInformation(mixture, _density);
        _position = new double[_density.Dimension];
        _gradient = new double[_density.Dimension];
        _hot = mixture.Rows.Constant(1);
        _step = NewStep();
        _metric = Cholesky.OfSize(_position.Length);
    }

    public Estimate Current
    {
        get
        {
            foreach (var (block, point) in _density.Points.Index())
            {
                _position.AsSpan(_density.Starts[block], point.Coefficients.Length).CopyTo(point.Coefficients);
            }

            var estimate = _mode.MovedTo(new MixtureState(_density.Points, _density.Dispersion));
            return _mixture.Rows.Counts is null ? estimate : estimate with { LogOverdispersion = _position[^1] };
        }
    }

    public double[] Acceptance { get; } = new double[1];

    public void Start()
    {
        double[] mode = [.. _mode.In(_mixture).Points.SelectMany(point => point.Coefficients), _mode.LogOverdispersion];
        mode.AsSpan(0, _position.Length).CopyTo(_position);
        _density.Dispersion = _mode.Dispersion;
        _information.Clear();
        _slow.Clear();
        Observe();
        _metric = _information.Estimate();
        _step = NewStep();

        var departure = Array.ConvertAll(_position, _ => _random.Normal());
        _metric.SolveUpper(departure);
        Vectors.AddScaled(_position, 1, departure);
        ChooseGuide();
    }

    public void Sweep(WarmUp warmUp)
    {
        Acceptance[0] = warmUp.IsOn ? _step.Adapt(_position, _metric, _random) : _step.Apply(_position, _metric, _random);
        if (_mixture.HasDispersion)
        {
            DrawDispersion();
        }

        if (warmUp.IsInWindow)
        {
            Observe();
            _slow.Observe(_position);
        }

        if (warmUp.EndsWindow)
        {
            _metric = _slow.Loosen(_information.Estimate());
            _step.Restart();
            ChooseGuide();
        }

        if (warmUp.EndsLastWindow)
        {
            _step.Stretch = _slow.Stretch();
        }
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(_density.Dispersion);
        writer.WriteEach(_position, _metric.Lower.Values);
        _information.Save(writer);
        _slow.Save(writer);
        _step.Save(writer);
        writer.Write(_step.Guide is not null);
    }

    public void Restore(BinaryReader reader)
    {
        _density.Dispersion = reader.ReadDouble();
        reader.ReadEach(_position, _metric.Lower.Values);
        _information.Restore(reader);
        _slow.Restore(reader);
        _step.Restore(reader);
        _step.Guide = reader.ReadBoolean() ? _rough.Evaluate : null;
    }

    private HamiltonianStep NewStep() => new(_position.Length, _density.Evaluate) { IsTargetFixed = !_mixture.HasDispersion };

    // Single precision has too few digits for huge counts, for a response with little noise, and for nearly collinear terms.
    private void ChooseGuide()
    {
        var isCloseEnough = _step.ErrorOf(_rough.Evaluate, _position, _metric) < RoughestGradient;
        _step.Guide = isCloseEnough ? _rough.Evaluate : null;
    }

    private void Observe()
    {
        _density.Evaluate(_position, _gradient);
        _information.Observe();
    }

    // By way of the zones, which are drawn for this alone.
    private void DrawDispersion()
    {
        _density.Evaluate(_position, _gradient);
        _density.Hot.CopyTo(_hot, 0);
        Mixture.DrawZones(_hot, _random);
        _density.Dispersion = _mixture.DrawDispersion(_density.Points, _hot, _random);
    }
}
