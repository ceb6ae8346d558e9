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

    private readonly CellLayout _layout;
    private readonly SpatiotemporalParameters _parameters;
    private readonly FitContext _context;
    private readonly SpatiotemporalSampler[] _chains;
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
        _chains = new SpatiotemporalSampler[parameters.Chains];
        for (var chain = 0; chain < _chains.Length; chain++)
        {
            _chains[chain] = new SpatiotemporalSampler(_layout, parameters, context.Random.Split());
        }

        var effects = _chains[0].Effects;
        var levels = _chains[0].Noise.Intercepts.Length;
        var room = Math.Max(LeastKeptDraws, MostKeptValues / effects.Values.Length / _chains.Length);
        _thin = parameters.Thin ?? (((parameters.Iterations - parameters.Discarded - 1) / room) + 1);
        if (!context.PredictionOnly && parameters is CompositeQuantileParameters { Intervals: IntervalKind.Adjusted } adjusted)
        {
            _flips = adjusted.SandwichDraws;
        }

        var quantities = _flips > 0 ? Sandwich.Count(_layout, effects) : 0;
        _assumed = new double[quantities];
        _actual = new double[quantities];

        var sweepWork = (_layout.Response.Length * (levels + 4L)) + (100L * effects.Values.Length);
        _step = (int)Math.Max(1, StepWork / _chains.Length / sweepWork);
    }

    public double? Progress
    {
        get
        {
            var flipsDone = Math.Max(0, _done - _parameters.Iterations);
            var workDone = _done + ((SweepsPerFlip - 1.0) * flipsDone);
            return workDone / (_parameters.Iterations + ((double)SweepsPerFlip * _flips));
        }
    }

    private PosteriorMean Mean => _mean ??= new PosteriorMean(_layout, _parameters, _draws);

    public bool Advance()
    {
        var total = (long)_parameters.Iterations + _flips;
        for (var step = 0; step < _step && _done < total; step++)
        {
            _done++;
            if (_done <= _parameters.Iterations)
            {
                Sweep();
            }
            else
            {
                _sandwich ??= new Sandwich(_layout, _parameters, Mean);
                _sandwich.AddDraw(_context.Random, _assumed, _actual);
            }
        }

        return _done < total;
    }

    public FitResult Finish()
    {
        var report = new SpatiotemporalReport(_layout, _parameters, Mean, _draws, _flips > 0 ? AdjustedVariance : null);
        return _context.PredictionOnly ? new FitResult([.. report.Prediction()]) : report.Result();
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

        writer.WriteAll<double>(_assumed);
        writer.WriteAll<double>(_actual);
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

        reader.ReadAll<double>().CopyTo(_assumed, 0);
        reader.ReadAll<double>().CopyTo(_actual, 0);
    }

    private double AdjustedVariance(int quantity, double posterior) =>
        Sandwich.Adjust(posterior, _assumed[quantity] / _flips, _actual[quantity] / _flips);

    private void Sweep()
    {
        foreach (var chain in _chains)
        {
            chain.Sweep();
            if (_done > _parameters.Discarded && (_done - _parameters.Discarded) % _thin == 0)
            {
                _draws.Add([.. chain.Kept.SelectMany(part => part)]);
            }
        }
    }
}
