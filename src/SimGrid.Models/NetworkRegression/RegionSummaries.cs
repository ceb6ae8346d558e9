using System.Runtime.InteropServices;
using SimGrid.Core;
using SimGrid.Models.NetworkRegression.Scaled;
using SimGrid.Numerics.Chains;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Glm;

namespace SimGrid.Models.NetworkRegression;

/// <summary>Turns draws of the coefficients into summaries for each region, a batch of regions at a time.</summary>
/// <param name="draws">In the data's units.</param>
internal sealed class RegionSummaries(
    NetworkMode mode, KeptDraws draws, NetworkRegressionParameters parameters, FitContext context)
{
    private const int BatchValues = 100_000;
    private const int LargestBatch = 2048;

    private readonly RegionRows _rows = mode.Rows;
    private readonly TailSummary? _tails = draws.Count > 1 ? new(draws.Count, parameters.Level) : null;
    private readonly GlmPoint _hot = new([], draws.Count);
    private readonly GlmPoint _background = new([], draws.Count);
    private readonly double[] _scratch = new double[draws.Count];
    private readonly double[] _logOdds = new double[draws.Count];
    private readonly double[] _isHot = [.. Enumerable.Repeat(1.0, draws.Count)];
    private readonly double[] _responses = new double[draws.Count];

    public int Done { get; private set; }

    public KeptDraws Draws => draws;

    public DrawSummary[] Background { get; } =
        [.. mode.BackgroundTerms.Select((_, row) => Constant(mode, draws, row, parameters))];

    public DrawSummary[][] Effects { get; } = [.. draws.Hot.Select(_ => new DrawSummary[mode.Rows.Count])];

    public DrawSummary[][] ZoneEffects { get; } = [.. draws.Zone.Select(_ => new DrawSummary[mode.Rows.Count])];

    public DrawSummary[] Means { get; } = new DrawSummary[mode.Rows.Count];

    /// <summary>Of a new response, for held-out regions only.</summary>
    public DrawSummary[] Predictions { get; } = new DrawSummary[mode.Rows.Count];

    public double[] HotProbabilities { get; } = new double[mode.Rows.Count];

    /// <summary>Each fitted region's term of the posterior predictive loss.</summary>
    public double[] Losses { get; } = new double[mode.Rows.Count];

    /// <summary>Each region's mean response, with its zone judged without that response.</summary>
    public double[] Expected { get; } = new double[mode.Rows.Count];

    /// <summary>Pearson's, about <see cref="Expected"/>. A mean that follows the response would give a false trend.</summary>
    public double[] Residuals { get; } = new double[mode.Rows.Count];

    private double[][] Numbers => [HotProbabilities, Losses, Expected, Residuals];

    private IEnumerable<DrawSummary[]> Summaries => [.. Effects, .. ZoneEffects, Means, Predictions];

    public void Step()
    {
        var count = Math.Min(_rows.Count - Done, Math.Clamp(BatchValues / draws.Count, 1, LargestBatch));
        var hot = Predictors(draws.Hot, count, Effects, _rows.Centre, _rows.Shift, out var intercepts);
        var zone = Predictors(draws.Zone, count, ZoneEffects, centre: 0, shift: 0, out _);
        for (var i = 0; i < count; i++)
        {
            if (!context.PredictionOnly || !_rows.IsFitted[Done + i])
            {
                Summarise(Done + i, hot.Row(i), zone.Row(i));
            }

            if (!context.PredictionOnly && mode.Remainder is { } remainder)
            {
                AddRemainder(remainder, Done + i, hot.Row(i), intercepts!.Row(i));
            }
        }

        Done += count;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(Done);
        writer.WriteEach(Array.ConvertAll(Numbers, values => values[..Done]));
        foreach (var summaries in Summaries)
        {
            writer.Write(MemoryMarshal.AsBytes(summaries.AsSpan(0, Done)));
        }
    }

    public void Restore(BinaryReader reader)
    {
        Done = reader.ReadInt32();
        reader.ReadEach(Numbers);
        foreach (var summaries in Summaries)
        {
            reader.ReadExactly(MemoryMarshal.AsBytes(summaries.AsSpan(0, Done)));
        }
    }

    private static DrawSummary Constant(NetworkMode mode, KeptDraws draws, int row, NetworkRegressionParameters parameters)
    {
        var shift = row == 0 ? mode.Rows.Centre + mode.Rows.Shift : 0;
        return DrawSummary.Of(Array.ConvertAll(draws.Background.Row(row).ToArray(), value => value + shift), parameters.Level);
    }

    // The remainder enters a region's intercept and mean. To predictions, residuals and losses it is noise.
    private void AddRemainder(Remainder remainder, int region, ReadOnlySpan<double> predictors, Span<double> intercepts)
    {
        for (var draw = 0; draw < draws.Count; draw++)
        {
            var rough = draws.Count > 1 ? remainder.Draw(region, predictors[draw], context.Random) : remainder.Modes[region];
            intercepts[draw] += rough;
            _scratch[draw] = _rows.Sizes[region] * parameters.Response.Mean(predictors[draw] + rough);
        }

        Effects[0][region] = Summary(intercepts, _rows.Centre + _rows.Shift);
        Means[region] = Summary(_scratch, _rows.Shift);
    }

    // A level's predictor in each region of the batch and each draw. Its effects are summarised on the way.
    private Matrix Predictors(
        Matrix[] terms, int count, DrawSummary[][] summaries, double centre, double shift, out Matrix? intercepts)
    {
        intercepts = null;
        var predictors = new Matrix(count, draws.Count);
        Array.Fill(predictors.Values, centre);
        foreach (var (term, coefficients) in terms.Index().Where(each => each.Item.Rows > 0))
        {
            var basis = new Matrix(count, coefficients.Rows);
            for (var i = 0; i < count; i++)
            {
                mode.Basis.Vectors.Row(Done + i)[..basis.Columns].CopyTo(basis.Row(i));
            }

            var effects = Products.Times(basis, coefficients);
            intercepts ??= effects;
            for (var i = 0; i < count; i++)
            {
                Vectors.AddScaled(predictors.Row(i), _rows.Columns[term][Done + i], effects.Row(i));
                if (!context.PredictionOnly)
                {
                    var region = Done + i;
                    summaries[term][region] = RepeatsPrevious(region, basis.Columns)
                        ? summaries[term][region - 1]
                        : Summary(effects.Row(i), term == 0 ? centre + shift : 0);
                }
            }
        }

        return predictors;
    }

    // Most effects have rank 1, and are then the same all over a connected network.
    private bool RepeatsPrevious(int region, int rank)
    {
        var basis = mode.Basis.Vectors;
        return region > 0 && basis.Row(region)[..rank].SequenceEqual(basis.Row(region - 1)[..rank]);
    }

    // Both components of a region, in every draw.
    private void EvaluateComponents(int region, ReadOnlySpan<double> hotPredictors)
    {
        hotPredictors.CopyTo(_hot.Predictor);
        var rank = 1 + draws.Background.Rows - mode.BackgroundTerms.Length;
        double[] covariates =
            [.. mode.BackgroundTerms.Select(term => _rows.Columns[term][region]), .. mode.Basis.Vectors.Row(region)[1..rank]];
        Products.TransposeTimes(draws.Background, covariates, _background.Predictor);
        for (var draw = 0; draw < draws.Count; draw++)
        {
            _background.Predictor[draw] += _rows.Centre;
        }

        _rows.MeanLink.Evaluate(_hot.Predictor, _hot.Cumulant, _hot.Mean, _hot.Variance);
        _rows.MeanLink.Evaluate(_background.Predictor, _background.Cumulant, _background.Mean, _background.Variance);
    }

    private void Summarise(int region, ReadOnlySpan<double> hotPredictors, ReadOnlySpan<double> logOdds)
    {
        var size = _rows.Sizes[region];
        var random = context.Random;
        var response = _rows.Responses[region];
        var isHeldOut = !_rows.IsFitted[region];
        EvaluateComponents(region, hotPredictors);
        WeighZones(region, logOdds, isGivenResponse: !isHeldOut);

        var probability = 0.0;
        var mean = 0.0;
        var squaredError = 0.0;
        var noise = 0.0;
        for (var draw = 0; draw < draws.Count; draw++)
        {
            var dispersion = draws.Dispersion[0, draw];
            var hot = _isHot[draw];
            var ifHot = size * _hot.Mean[draw];
            var ifNot = size * _background.Mean[draw];
            probability += hot;
            mean += Blend(hot, ifHot, ifNot);
            squaredError += Blend(hot, (response - ifHot) * (response - ifHot), (response - ifNot) * (response - ifNot));
            noise += Blend(hot, Variance(_hot, region, draw, dispersion), Variance(_background, region, draw, dispersion));
            if (_tails is not null)
            {
                var component = random.Uniform() < hot ? _hot : _background;
                _scratch[draw] = size * component.Mean[draw];
                if (isHeldOut)
                {
                    _responses[draw] = _rows.DrawResponse(region, component.Predictor[draw], dispersion, random);
                }
            }
        }

        // (y - E m)² + Var m = E (y - m)², so the loss needs no difference of large sums.
        HotProbabilities[region] = probability / draws.Count;
        Losses[region] = (squaredError + noise) / draws.Count;
        Means[region] = Summary(_scratch, _rows.Shift) with { Mean = (mean / draws.Count) + _rows.Shift };
        if (isHeldOut)
        {
            Predictions[region] = Summary(_responses, _rows.Shift) with { Mean = Means[region].Mean };
        }
        else
        {
            SetResidual(region, logOdds);
        }
    }

    private void SetResidual(int region, ReadOnlySpan<double> logOdds)
    {
        var size = _rows.Sizes[region];
        var mean = 0.0;
        var square = 0.0;
        WeighZones(region, logOdds, isGivenResponse: false);
        for (var draw = 0; draw < draws.Count; draw++)
        {
            var hot = _isHot[draw];
            mean += Blend(hot, size * _hot.Mean[draw], size * _background.Mean[draw]) / draws.Count;
            square += Blend(hot, MeanSquare(_hot, draw), MeanSquare(_background, draw)) / draws.Count;
        }

        var variance = square - (mean * mean);
        Expected[region] = mean + _rows.Shift;
        Residuals[region] = variance > 0 ? (_rows.Responses[region] - mean) / Math.Sqrt(variance) : 0;

        double MeanSquare(GlmPoint component, int draw)
        {
            var own = size * component.Mean[draw];
            return (own * own) + Variance(component, region, draw, draws.Dispersion[0, draw]);
        }
    }

    // A region's probability of being hot, in every draw. Without hot zones it stays 1.
    private void WeighZones(int region, ReadOnlySpan<double> priorOdds, bool isGivenResponse)
    {
        if (!mode.Mixture.IsMixed)
        {
            return;
        }

        priorOdds.CopyTo(_logOdds);
        if (isGivenResponse)
        {
            var size = _rows.Counts is null ? _rows.Fitted.Size[region] : _rows.Sizes[region];
            var response = _rows.Fitted.Response[region];
            for (var draw = 0; draw < _logOdds.Length; draw++)
            {
                _logOdds[draw] += Evidence(response, size, draw, draws.Dispersion[0, draw]);
            }
        }

        LogisticKernel.Evaluate(_logOdds, _isHot);
    }

    // The log likelihood of a response if its region is hot, less that if it is not.
    private double Evidence(double response, double size, int draw, double dispersion)
    {
        var ofResponse = response * (_hot.Predictor[draw] - _background.Predictor[draw]);
        if (_rows.Counts is null)
        {
            var evidence = ofResponse - (size * (_hot.Cumulant[draw] - _background.Cumulant[draw]));
            return mode.Mixture.HasDispersion ? evidence / dispersion : evidence;
        }

        var shape = 1 / dispersion;
        var ratio = (shape + (size * _hot.Mean[draw])) / (shape + (size * _background.Mean[draw]));
        return ofResponse - ((response + shape) * Math.Log(ratio));
    }

    private double Variance(GlmPoint component, int region, int draw, double dispersion)
    {
        var plain = _rows.Sizes[region] * component.Variance[draw];
        if (_rows.Counts is not null)
        {
            return plain + (dispersion * plain * plain);
        }

        return plain * (_rows.IsOverdispersed ? _rows.Inflation(region, component.Mean[draw], dispersion) : dispersion);
    }

    // A component that a region is surely not in may have overflowed.
    private static double Blend(double hot, double ifHot, double ifNot) =>
        (hot > 0 ? hot * ifHot : 0) + (hot < 1 ? (1 - hot) * ifNot : 0);

    private DrawSummary Summary(ReadOnlySpan<double> values, double shift)
    {
        var summary = _tails?.Of(values) ?? new DrawSummary(values[0], 0, values[0], values[0]);
        return new DrawSummary(summary.Mean + shift, summary.Sd, summary.Lower + shift, summary.Upper + shift);
    }
}
