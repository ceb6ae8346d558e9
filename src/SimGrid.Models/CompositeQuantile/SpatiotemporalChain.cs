using SimGrid.Core;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>Runs a fit's chains side by side and keeps their draws, and then takes the sandwich's steps.</summary>
internal sealed class SpatiotemporalChain : IChain
{
    private const int MostKeptValues = 1 << 24;
    private const int LeastKeptDraws = 100;

    // In latent draws. An effect costs about a hundred of them, and a step of the sandwich at most about three sweeps.
    private const int StepWork = 2_000_000;
    private const int FactorSpeed = 200;

    private readonly CellLayout _layout;
    private readonly SpatiotemporalParameters _parameters;
    private readonly FitContext _context;
    private readonly RunLength _length;
    private readonly SpatiotemporalSampler[] _chains;
    private readonly EffectBasis? _basis;
    private readonly NoiseShape? _shape;
    private readonly Quantities _quantities;
    private readonly SandwichSums _sums;
    private readonly int _room;
    private readonly int _sandwichSteps;
    private readonly int _step;

    // For each kept sweep, one draw of each chain.
    private readonly List<double[]> _draws = [];
    private PosteriorMean? _mean;
    private Sandwich? _sandwich;
    private int _thin;
    private int _swept;
    private int _sandwiched;
    private bool _isSampled;

    public SpatiotemporalChain(DataSet data, SpatiotemporalParameters parameters, FitContext context)
    {
        _layout = CellLayout.For(data, parameters);
        _parameters = parameters;
        _context = context;
        _quantities = new Quantities(_layout, parameters);
        var isJoint = parameters.Sampler == SpatiotemporalAlgorithm.Joint;
        if (isJoint && EffectBasis.Suits(_layout, parameters.VaryingSlopes))
        {
            _basis = new EffectBasis(_layout, parameters.VaryingSlopes);
        }

        if (parameters is CompositeQuantileParameters { Priors: Priors.Scaled } weighted)
        {
            _shape = new NoiseShape(_layout, weighted.Probabilities);
        }

        _length = RunLength.Of(parameters, _basis is not null);
        _chains = new SpatiotemporalSampler[_length.Chains];
        for (var chain = 0; chain < _chains.Length; chain++)
        {
            _chains[chain] = new SpatiotemporalSampler(_layout, parameters, _basis, context.Random.Split(), _shape);
        }

        var effects = _chains[0].Effects;
        var levels = _chains[0].Noise.Intercepts.Length;
        _room = Math.Max(LeastKeptDraws, MostKeptValues / effects.Values.Length / _chains.Length);
        _thin = parameters.Thin ?? (((_length.Looks.First - 1) / _room) + 1);
        if (!context.PredictionOnly && parameters is CompositeQuantileParameters { Intervals: IntervalKind.Adjusted } adjusted)
        {
            _sandwichSteps = _shape is not null && _basis is not null ? ExactSandwich.Steps(_basis) : adjusted.SandwichDraws;
        }

        _sums = new SandwichSums(_sandwichSteps > 0 ? _quantities.AdjustedCount : 0);

        var sweepWork = (_layout.Response.Length * (levels + 4L)) + (100L * effects.Values.Length);
        sweepWork += (long)Math.Pow(_basis?.Count ?? 0, 3) / FactorSpeed;
        _step = (int)Math.Max(1, StepWork / _chains.Length / sweepWork);
    }

    /// <summary>As if the next look were the last.</summary>
    public double? Progress
    {
        get
        {
            double look = _length.Looks.First;
            while (look < _swept - _length.BurnIn + (_isSampled ? 0 : 1))
            {
                look *= 2;
            }

            return ((double)_swept + _sandwiched) / (_length.BurnIn + look + _sandwichSteps);
        }
    }

    private PosteriorMean Mean => _mean ??= new PosteriorMean(_layout, _parameters, _draws);

    private bool HasMore => !_isSampled || _sandwiched < _sandwichSteps;

    public bool Advance()
    {
        for (var step = 0; step < _step && HasMore; step++)
        {
            if (_isSampled)
            {
                _sandwich ??= NewSandwich();
                _sandwich.AddStep(_sandwiched++, _context.Random, _sums);
            }
            else
            {
                Sweep();
            }
        }

        return HasMore;
    }

    public FitResult Finish()
    {
        if (_context.PredictionOnly)
        {
            return new FitResult(_layout.Data.Holdout is { } rows ? [Forecast.Points(_layout, Mean, rows)] : []);
        }

        var held = _layout.Data.Holdout;
        var forecast = held is null ? null : new Forecast(_layout, _parameters, Mean, _draws).WithIntervals(held);
        var report = new SpatiotemporalReport(_layout, _parameters, Mean, Kept(), _sandwichSteps > 0 ? Correction : null);
        return report.Result(forecast);
    }

    public void Save(BinaryWriter writer)
    {
        writer.WriteAll<int>([_swept, _sandwiched, _thin]);
        writer.Write(_isSampled);
        _context.Random.Save(writer);
        _shape?.Save(writer);
        foreach (var chain in _chains)
        {
            chain.Save(writer);
        }

        writer.Write(_draws.Count);
        foreach (var draw in _draws)
        {
            writer.WriteAll<double>(draw);
        }

        writer.WriteEach(_sums.Assumed, _sums.Actual, _sums.Whole);
    }

    public void Restore(BinaryReader reader)
    {
        var counts = reader.ReadAll<int>();
        (_swept, _sandwiched, _thin) = (counts[0], counts[1], counts[2]);
        _isSampled = reader.ReadBoolean();
        _context.Random.Restore(reader);
        _shape?.Restore(reader);
        foreach (var chain in _chains)
        {
            chain.Restore(reader);
        }

        var count = reader.ReadInt32();
        for (var draw = 0; draw < count; draw++)
        {
            _draws.Add(reader.ReadAll<double>());
        }

        reader.ReadEach(_sums.Assumed, _sums.Actual, _sums.Whole);
    }

    private SandwichVariances Correction(int quantity) => _sums.Mean(quantity, _sandwichSteps);

    private KeptDraws Kept() => new(_quantities, _draws.ConvertAll(new DataUnits(_layout, _parameters).OfDraw), _chains.Length);

    // Convergence is judged in the sampler's units, so that the data's origin cannot change where a fit stops.
    private bool IsEnough(int sampled)
    {
        if (sampled >= _length.Looks.Cap)
        {
            return true;
        }

        var draws = new KeptDraws(_quantities, _draws, _chains.Length);
        return (_context.PredictionOnly || draws.HasPreciseSlopes) && _length.Looks.IsEnough(sampled, draws.Monitored);
    }

    private Sandwich NewSandwich()
    {
        if (_shape is null)
        {
            return new PaperSandwich(_layout, _parameters, _basis, Mean);
        }

        return _basis is null
            ? new FlippedSandwich(_layout, _parameters, Mean, _draws)
            : new ExactSandwich(_layout, _parameters, _basis, Mean, _draws);
    }

    private void Sweep()
    {
        _swept++;
        var sampled = _swept - _length.BurnIn;
        foreach (var chain in _chains)
        {
            chain.Sweep(new WarmUp(_swept, _length.BurnIn));
            if (sampled > 0 && sampled % _thin == 0)
            {
                _draws.Add(chain.Draw());
            }
        }

        if (_swept <= Math.Max(_length.BurnIn, NoiseShape.LeastSweeps))
        {
            _shape?.Learn(_chains);
        }

        if (sampled > 0 && _length.Looks.IsDue(sampled))
        {
            _isSampled = IsEnough(sampled);
            if (!_isSampled && _parameters.Thin is null && 2 * sampled / _thin > _room)
            {
                DropEveryOtherSweep();
            }
        }
    }

    private void DropEveryOtherSweep()
    {
        double[][] kept = [.. _draws.Where((_, draw) => draw / _chains.Length % 2 == 1)];
        _draws.Clear();
        _draws.AddRange(kept);
        _thin *= 2;
    }
}
