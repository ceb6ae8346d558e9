using SimGrid.Core;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Graphs;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>
/// The Gaussian blocks of a sweep: equations B.8 to B.17 of the supplement. With no stream each block moves to its conditional
/// mean, which makes the sweep a step of block Gauss-Seidel.
/// </summary>
/// <param name="withLevels">
/// Draws each field together with the effect that gives its level. A region with no rows leaves a ridge between the two.
/// </param>
internal sealed class EffectBlocks(CellLayout layout, WorkingModel working, double interceptVariance, bool withLevels = false)
{
    public const string Undetermined = "the slopes are not determined: covariates are collinear, so leave one out";

    private readonly Cholesky _fixed = Cholesky.OfSize(layout.Slopes + 1);
    private readonly double[] _step = new double[layout.Slopes + 1];
    private readonly double[] _weights = new double[Math.Max(layout.Regions, layout.Periods)];
    private readonly double[] _scores = new double[Math.Max(layout.Regions, layout.Periods)];
    private readonly double[] _drawn = new double[Math.Max(layout.Regions, layout.Periods)];
    private readonly double[] _projected = new double[layout.Regions];

    public IcarField Space { get; } = new(layout.Space);

    public IcarField Time { get; } = new(layout.Time);

    public void Update(Effects effects, Span<double> intercepts, PriorVariances variances, RandomStream? random)
    {
        FixedSlopes(effects.Beta, intercepts, variances.Beta, random);
        for (var h = 0; h < effects.Varying; h++)
        {
            var slope = new FieldLevel(effects.Beta.Slice(h, 1), variances.Beta[h]);
            RegionalTerm(h, effects.Theta(h), variances.Theta[h], slope, random);
        }

        RegionalTerm(layout.Slopes, effects.Spatial, variances.Spatial, new FieldLevel(intercepts, interceptVariance), random);
        Temporal(effects.Temporal, variances.Temporal, random);
        for (var mode = 1; mode < layout.Periods; mode++)
        {
            InteractionMode(effects, mode, variances, random);
        }
    }

    // β moves together with a common shift of the intercepts, or covariates that are not centred would mix slowly.
    private void FixedSlopes(Span<double> beta, Span<double> intercepts, ReadOnlySpan<double> variances, RandomStream? random)
    {
        var shift = layout.Slopes;
        SetFixedConditional(beta, intercepts, variances);
        if (!_fixed.Refactor())
        {
            throw new FitException(Undetermined);
        }

        GaussianStep.Of(_fixed, _step, random);
        Vectors.AddScaled(beta, 1, _step.AsSpan(0, shift));
        foreach (ref var intercept in intercepts)
        {
            intercept += _step[shift];
        }

        for (var region = 0; region < layout.Regions; region++)
        {
            for (var term = 0; term < _step.Length; term++)
            {
                working.MoveTerm(region, term, _step[term]);
            }
        }
    }

    // Writes the precision of that step over the factor, and its score over the step.
    private void SetFixedConditional(ReadOnlySpan<double> beta, ReadOnlySpan<double> intercepts, ReadOnlySpan<double> variances)
    {
        var precision = _fixed.Lower;
        var shift = layout.Slopes;
        Array.Clear(precision.Values);
        Array.Clear(_step);
        for (var h = 0; h < shift; h++)
        {
            precision[h, h] = 1 / variances[h];
            _step[h] = -beta[h] / variances[h];
        }

        foreach (var intercept in intercepts)
        {
            precision[shift, shift] += 1 / interceptVariance;
            _step[shift] -= intercept / interceptVariance;
        }

        for (var region = 0; region < layout.Regions; region++)
        {
            Vectors.AddScaled(_step, 1, working.Scores.Row(region));
            for (var term = 0; term <= shift; term++)
            {
                Vectors.AddScaled(precision.Row(term), 1, working.Gram(region, term));
            }
        }
    }

    // A column of θ, or for the column of ones φ.
    private void RegionalTerm(int term, Span<double> field, double variance, FieldLevel level, RandomStream? random)
    {
        for (var region = 0; region < field.Length; region++)
        {
            _weights[region] = working.Gram(region, term)[term];
            _scores[region] = working.Scores[region, term] + (_weights[region] * field[region]);
        }

        var rise = DrawField(variance, level, random);
        for (var region = 0; region < field.Length; region++)
        {
            working.MoveTerm(region, term, _drawn[region] - field[region] + rise);
            field[region] = _drawn[region];
        }
    }

    private void Temporal(Span<double> field, double variance, RandomStream? random)
    {
        Array.Clear(_weights);
        Array.Clear(_scores);
        for (var cell = 0; cell < layout.Cells; cell++)
        {
            var period = cell % layout.Periods;
            _weights[period] += working.CellWeight(cell);
            _scores[period] += working.CellScores[cell] + (working.CellWeight(cell) * field[period]);
        }

        Time.Draw(_weights, _scores, variance, random, _drawn);
        for (var cell = 0; cell < layout.Cells; cell++)
        {
            var period = cell % layout.Periods;
            working.MoveCell(cell, _drawn[period] - field[period]);
        }

        _drawn.AsSpan(0, field.Length).CopyTo(field);
    }

    // Along an eigenvector of the random walk, γ is a spatial field of its own. Every such vector but the constant sums to 0
    // over the periods, so both sets of constraints hold exactly, and nothing larger than the graph is ever factored.
    private void InteractionMode(Effects effects, int mode, PriorVariances variances, RandomStream? random)
    {
        var shape = layout.Modes.Row(mode);
        effects.Project(mode, _projected);
        for (var region = 0; region < layout.Regions; region++)
        {
            var weight = 0.0;
            var score = 0.0;
            for (var period = 0; period < shape.Length; period++)
            {
                var cell = (region * shape.Length) + period;
                weight += working.CellWeight(cell) * shape[period] * shape[period];
                score += working.CellScores[cell] * shape[period];
            }

            _weights[region] = weight;
            _scores[region] = score + (weight * _projected[region]);
        }

        var roughness = layout.ModeRoughness[mode];
        Span<double> ofTemporal = [Vectors.Dot(shape, effects.Temporal)];
        var level = new FieldLevel(ofTemporal, variances.Temporal / roughness);
        var rise = DrawField(variances.Interaction / roughness, level, random);
        Vectors.AddScaled(effects.Temporal, rise, shape);
        var interaction = effects.Interaction;
        for (var cell = 0; cell < interaction.Length; cell++)
        {
            var (region, period) = Math.DivRem(cell, shape.Length);
            var change = (_drawn[region] - _projected[region]) * shape[period];
            interaction[cell] += change;
            working.MoveCell(cell, change + (rise * shape[period]));
        }
    }

    // Draws a spatial field from the weights and scores, and returns how far its level rose.
    private double DrawField(double variance, FieldLevel level, RandomStream? random)
    {
        var rise = withLevels ? Raise(level, variance, random) : 0;
        Space.Draw(_weights, _scores, variance, random, _drawn);
        return rise;
    }

    // With the field integrated out. Its mean is linear in the scores, and a rise takes the weights from those.
    private double Raise(FieldLevel level, double variance, RandomStream? random)
    {
        Space.Draw(_weights, _weights, variance, random: null, _drawn);
        var precision = 0.0;
        var score = 0.0;
        for (var region = 0; region < layout.Regions; region++)
        {
            var unabsorbed = 1 - _drawn[region];
            precision += _weights[region] * unabsorbed;
            score += _scores[region] * unabsorbed;
        }

        precision = Math.Max(0, precision) + level.Precision;
        var rise = GaussianStep.Of(precision, score + level.Score, random);
        level.Raise(rise);
        Vectors.AddScaled(_scores, -rise, _weights);
        return rise;
    }
}
