using SimGrid.Core;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>Runs a fit's chains side by side and keeps their draws, and then takes the sandwich's draws.</summary>
internal sealed class SpatiotemporalChain : IChain
{
    private const int MostKeptValues = 1 << 24, LeastKeptDraws = 100;

    // In latent draws. An effect costs about a hundred of them, and a draw of the sandwich about three sweeps.
    private const int StepWork = 2_000_000, SweepsPerFlip = 3;

    private readonly CellLayout _layout;
    private readonly SpatiotemporalParameters _parameters;
    private readonly FitContext _context;
    private readonly SpatiotemporalSampler[] _chains;
    private readonly int _thin, _flips, _step;

    // For each kept sweep, one draw of each chain.
    private readonly List<double[]> _draws = [];
    private readonly double[] _assumed, _actual;
    private PosteriorMean? _mean;
    private Sandwich? _sandwich;
    private int _done;

    public SpatiotemporalChain(DataSet data, SpatiotemporalParameters parameters, FitContext context)
    {
        _layout = new CellLayout(data);
        _parameters = parameters;
        _context = context;
        _chains = [.. Enumerable.Range(0, parameters.Chains)
            .Select(_ => new SpatiotemporalSampler(_layout, parameters, context.Random.Split()))];
        var effects = _chains[0].Effects;
        var levels = _chains[0].Noise.Intercepts.Length;
        var room = Math.Max(LeastKeptDraws, MostKeptValues / effects.Values.Length / _chains.Length);
        _thin = parameters.Thin ?? (((parameters.Iterations - parameters.Discarded - 1) / room) + 1);
        _flips = parameters is CompositeQuantileParameters { Intervals: IntervalKind.Adjusted, SandwichDraws: var flips }
            && !context.PredictionOnly ? flips : 0;
        var quantities = _flips > 0 ? Sandwich.Count(_layout, effects) : 0;
        _assumed = new double[quantities];
        _actual = new double[quantities];
        _step = (int)Math.Max(
            1, StepWork / _chains.Length / ((_layout.Response.Length * (levels + 4L)) + (100L * effects.Values.Length)));
    }

    public double? Progress =>
        (_done + ((SweepsPerFlip - 1.0) * Math.Max(0, _done - _parameters.Iterations))) / (_parameters.Iterations
            + ((double)SweepsPerFlip * _flips));

    private PosteriorMean Mean => _mean ??= new PosteriorMean(_layout, _parameters, _draws);

    public bool Advance()
    {
        var total = (long)_parameters.Iterations + _flips;
        for (var step = 0; step < _step && _done < total; step++)
        {
            if (++_done <= _parameters.Iterations)
            {
                Sweep();
            }
            else
            {
                (_sandwich ??= new Sandwich(_layout, _parameters, Mean)).AddDraw(_context.Random, _assumed, _actual);
            }
        }

        return _done < total;
    }

    public FitResult Finish()
    {
        Func<int, double, double>? adjust = _flips == 0 ? null : (i, variance) =>
            Sandwich.Adjust(variance, _assumed[i] / _flips, _actual[i] / _flips);
        var report = new SpatiotemporalReport(_layout, _parameters, Mean, _draws, adjust);
        return _context.PredictionOnly ? new FitResult([.. report.Prediction()]) : report.Result();
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(_done);
        _context.Random.Save(writer);
        Array.ForEach(_chains, chain => chain.Save(writer));
        writer.Write(_draws.Count);
        _draws.Append(_assumed).Append(_actual).ToList().ForEach(values => writer.WriteAll<double>(values));
    }

    public void Restore(BinaryReader reader)
    {
        _done = reader.ReadInt32();
        _context.Random.Restore(reader);
        Array.ForEach(_chains, chain => chain.Restore(reader));
        _draws.AddRange(Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadAll<double>()));
        reader.ReadAll<double>().CopyTo(_assumed, 0);
        reader.ReadAll<double>().CopyTo(_actual, 0);
    }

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
