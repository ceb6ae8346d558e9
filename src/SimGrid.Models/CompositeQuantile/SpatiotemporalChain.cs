using SimGrid.Core;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>Runs a fit's chains side by side and keeps their draws, and then takes the sandwich's draws.</summary>
internal sealed class SpatiotemporalChain : IChain
{
    private const int MostKeptValues = 1 << 24;
    private const int LeastKeptDraws = 100;

    // In latent draws. An effect costs about a hundred of them, and a draw of the sandwich about three sweeps.
    private const int StepWork = 2_000_000;
    private const int SweepsPerFlip = 3;
    private const int FactorSpeed = 200;

    private readonly CellLayout _layout;
    private readonly SpatiotemporalParameters _parameters;
    private readonly FitContext _context;
    private readonly SpatiotemporalSampler[] _chains;
    private readonly EffectBasis? _basis;
    private readonly int _sweeps;
    private readonly int _discarded;
    private readonly int _thin;
    private readonly int _flips;
    private readonly int _step;

    // For each kept sweep, one draw of each chain.
    private readonly List<double[]> _draws = [];
    private readonly double[] _assumed;
    private readonly double[] _actual;
    private PosteriorMean? _mean;
    private Sandwich? _sandwich;
    private int _done;

    public SpatiotemporalChain(DataSet data, SpatiotemporalParameters parameters, FitContext context)
    {
        _layout = new CellLayout(data);
        _parameters = parameters;
        _context = context;
        var isJoint = parameters.Sampler == SpatiotemporalAlgorithm.Joint;
        if (isJoint && EffectBasis.Suits(_layout, parameters.VaryingSlopes))
        {
            _basis = new EffectBasis(_layout, parameters.VaryingSlopes);
        }

        (_sweeps, _discarded) = parameters.Length(_basis is not null);
        _chains = new SpatiotemporalSampler[parameters.Chains];
        for (var chain = 0; chain < _chains.Length; chain++)
        {
            _chains[chain] = new SpatiotemporalSampler(_layout, parameters, _basis, context.Random.Split());
        }

        var effects = _chains[0].Effects;
        var levels = _chains[0].Noise.Intercepts.Length;
        var room = Math.Max(LeastKeptDraws, MostKeptValues / effects.Values.Length / _chains.Length);
        _thin = parameters.Thin ?? (((_sweeps - _discarded - 1) / room) + 1);
        if (!context.PredictionOnly && parameters is CompositeQuantileParameters { Intervals: IntervalKind.Adjusted } adjusted)
        {
            _flips = adjusted.SandwichDraws;
        }

        var quantities = _flips > 0 ? new Quantities(_layout, parameters).AdjustedCount : 0;
        _assumed = new double[quantities];
        _actual = new double[quantities];

        var sweepWork = (_layout.Response.Length * (levels + 4L)) + (100L * effects.Values.Length);
        sweepWork += (long)Math.Pow(_basis?.Count ?? 0, 3) / FactorSpeed;
        _step = (int)Math.Max(1, StepWork / _chains.Length / sweepWork);
    }

    public double? Progress
    {
        get
        {
            var flipsDone = Math.Max(0, _done - _sweeps);
            var workDone = _done + ((SweepsPerFlip - 1.0) * flipsDone);
            return workDone / (_sweeps + ((double)SweepsPerFlip * _flips));
        }
    }

    private PosteriorMean Mean => _mean ??= new PosteriorMean(_layout, _parameters, _draws);

    public bool Advance()
    {
        var total = (long)_sweeps + _flips;
        for (var step = 0; step < _step && _done < total; step++)
        {
            _done++;
            if (_done <= _sweeps)
            {
                Sweep();
            }
            else
            {
                _sandwich ??= new Sandwich(_layout, _parameters, _basis, Mean);
                _sandwich.AddDraw(_context.Random, _assumed, _actual);
            }
        }

        return _done < total;
    }

    public FitResult Finish()
    {
        if (_context.PredictionOnly)
        {
            return new FitResult(_layout.Data.Holdout is { } rows ? [Forecast.Points(_layout, Mean, rows)] : []);
        }

        return new SpatiotemporalReport(_layout, _parameters, Mean, _draws, _flips > 0 ? Correction : null).Result();
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(_done);
        _context.Random.Save(writer);
        foreach (var chain in _chains)
        {
            chain.Save(writer);
        }

        writer.Write(_draws.Count);
        foreach (var draw in _draws)
        {
            writer.WriteAll<double>(draw);
        }

        writer.WriteEach(_assumed, _actual);
    }

    public void Restore(BinaryReader reader)
    {
        _done = reader.ReadInt32();
        _context.Random.Restore(reader);
        foreach (var chain in _chains)
        {
            chain.Restore(reader);
        }

        var count = reader.ReadInt32();
        for (var draw = 0; draw < count; draw++)
        {
            _draws.Add(reader.ReadAll<double>());
        }

        reader.ReadEach(_assumed, _actual);
    }

    private SandwichVariances Correction(int quantity) => new(_assumed[quantity] / _flips, _actual[quantity] / _flips);

    private void Sweep()
    {
        foreach (var chain in _chains)
        {
            chain.Sweep(new WarmUp(_done, _discarded));
            if (_done > _discarded && (_done - _discarded) % _thin == 0)
            {
                _draws.Add(chain.Draw());
            }
        }
    }
}
