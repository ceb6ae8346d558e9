using System.Globalization;
using SimGrid.Inputs.Documents;
using SimGrid.Numerics;

namespace SimGrid.Studies.Searches;

/// <param name="Uppers">The upper ends to try in turn; the last is the cap.</param>
internal sealed record WideningSettings(
    string Parameter, bool IsWhole, double Lower, IReadOnlyList<double> Uppers, double Rise, double Tolerance,
    int MaxEvaluations);

/// <summary>EGO-CV: algorithm 1 of Rohrbeck, Costain and Frigessi (2016). It widens one range, and then searches it.</summary>
internal sealed class WideningTuner(WideningSettings settings) : ITuner
{
    private const int Proposals = 200;

    // Shares of the range, about evenly spaced on the square root.
    private static readonly double[] Design = [0.5, 0.05, 0.22, 0.73];

    // Null while the search for the upper end goes on.
    private double? _upper;

    public IReadOnlyList<string> Warnings { get; private set; } = [];

    private double Span => _upper!.Value - settings.Lower;

    public IReadOnlyList<double[]> Ask(IReadOnlyList<Evaluation> told)
    {
        if (told.Count == 0)
        {
            return [[settings.Lower], [settings.Uppers[0]]];
        }

        if (_upper is null)
        {
            var stillLow = IsStillLow(told);
            var canGrow = told.Count <= settings.Uppers.Count && told.Count < settings.MaxEvaluations - 1;
            if (stillLow && canGrow)
            {
                return [[settings.Uppers[told.Count - 1]]];
            }

            FixUpperEnd(told[^1].Values[0], isCapped: stillLow && settings.Uppers.Count > 1);
            if (InitialDesign(told) is { Count: > 0 } design)
            {
                return design;
            }
        }

        return told.Count < settings.MaxEvaluations && MostPromising(told) is { } next ? [[next]] : [];
    }

    // Whether the score at the upper end has yet to rise above that at the lower.
    private bool IsStillLow(IReadOnlyList<Evaluation> told)
    {
        var first = told.FirstOrDefault(each => each.Loss is not null)?.Loss;
        var last = told[^1].Loss;
        return last < first + ((settings.Rise - 1) * Math.Abs(first ?? 0));
    }

    private void FixUpperEnd(double upper, bool isCapped)
    {
        _upper = upper;
        if (isCapped)
        {
            Warnings =
            [
                $"the search for an upper bound of {settings.Parameter} was capped at {Scalars.Canonical(upper)}, "
                + "where the score had not yet risen",
            ];
        }
    }

    // From three points, expected improvement settles in the first valley it finds (Jones 2001). So the paper's midpoint comes
    // with a spread of others.
    private List<double[]> InitialDesign(IReadOnlyList<Evaluation> told)
    {
        var points = Design.Select(share => Round(settings.Lower + (share * Span)));
        var untried = points.Except(told.Select(each => each.Values[0]));
        return [.. untried.Take(settings.MaxEvaluations - told.Count).Select(value => new[] { value })];
    }

    // Null if every candidate failed, or none promises enough.
    private double? MostPromising(IReadOnlyList<Evaluation> told)
    {
        if (told.Max(each => each.Loss) is not { } worst)
        {
            return null;
        }

        // The upper bound often scores many times the best, which on the raw scale would flatten all that matters.
        var logged = told.All(each => each.Loss is null or > 0);
        List<NoisyValue> values = [.. told.Select(each => Observed(each, each.Loss ?? worst, logged))];
        var process = new NoisyKriging(values);
        var best = values.Min(value => value.Y);
        var (candidate, gain) = Enumerable.Range(1, Proposals - 1)
            .Select(step => Round(settings.Lower + (Span * step * step / (Proposals * Proposals))))
            .Except(told.Select(each => each.Values[0]))
            .Select(value => (value, Gain: process.ExpectedImprovement(Position(value), best)))
            .DefaultIfEmpty()
            .MaxBy(each => each.Gain);
        var leastGain = settings.Tolerance * (logged ? 1 : Math.Abs(best));
        return gain > leastGain ? candidate : null;
    }

    private NoisyValue Observed(Evaluation evaluation, double loss, bool logged)
    {
        var position = Position(evaluation.Values[0]);
        return logged
            ? new NoisyValue(position, Math.Log(loss), evaluation.Variance / (loss * loss))
            : new NoisyValue(position, loss, evaluation.Variance);
    }

    // Smoothing is more sensitive near its lower end, so the process lives on the square root.
    private double Position(double value) => Math.Sqrt(Math.Max(0, value - settings.Lower) / Span);

    private double Round(double value)
    {
        var rounded = settings.IsWhole
            ? Math.Round(value)
            : double.Parse(value.ToString("G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return Math.Clamp(rounded, settings.Lower, _upper!.Value);
    }
}
