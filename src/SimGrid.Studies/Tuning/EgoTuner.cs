using System.Globalization;
using SimGrid.Inputs.Documents;
using SimGrid.Numerics;

namespace SimGrid.Studies.Tuning;

/// <param name="Uppers">The upper ends to try in turn; the last is the cap.</param>
internal sealed record EgoSettings(
    string Parameter, bool IsWhole, double Lower, IReadOnlyList<double> Uppers, double Rise, double Tolerance,
    int MaxEvaluations);

/// <summary>EGO-CV: algorithm 1 of Rohrbeck, Costain and Frigessi (2016).</summary>
internal sealed class EgoTuner(EgoSettings settings) : ITuner
{
    private const int Proposals = 200;

    // Shares of the range, about evenly spaced on the square root.
    private static readonly double[] Design = [0.5, 0.05, 0.22, 0.73];

    private double? _upper;

    public IReadOnlyList<string> Warnings { get; private set; } = [];

    public IReadOnlyList<double[]> Ask(IReadOnlyList<Evaluation> told)
    {
        if (told.Count == 0)
        {
            return [[settings.Lower], [settings.Uppers[0]]];
        }

        if (_upper is null)
        {
            var first = told.FirstOrDefault(each => each.Loss is not null)?.Loss;
            var last = told[^1].Loss;
            var stillLow = last < first + ((settings.Rise - 1) * Math.Abs(first ?? 0));
            if (stillLow && told.Count <= settings.Uppers.Count && told.Count < settings.MaxEvaluations - 1)
            {
                return [[settings.Uppers[told.Count - 1]]];
            }

            _upper = told[^1].Values[0];
            if (stillLow && settings.Uppers.Count > 1)
            {
                Warnings =
                [
                    $"the search for an upper bound of {settings.Parameter} was capped at {Scalars.Canonical(_upper.Value)}, "
                    + "where the score had not yet risen",
                ];
            }

            // From three points, expected improvement settles in the first valley it finds (Jones 2001). So the paper's
            // midpoint comes with a spread of others.
            var span = _upper.Value - settings.Lower;
            List<double[]> design = [.. Design.Select(share => Round(settings.Lower + (share * span)))
                .Except(told.Select(each => each.Values[0])).Take(settings.MaxEvaluations - told.Count)
                .Select(value => new[] { value })];
            if (design.Count > 0)
            {
                return design;
            }
        }

        return told.Count < settings.MaxEvaluations && MostPromising(told, _upper.Value - settings.Lower) is { } next
            ? [[next]]
            : [];
    }

    private double? MostPromising(IReadOnlyList<Evaluation> told, double span)
    {
        if (told.Max(each => each.Loss) is not { } worst)
        {
            return null;
        }

        // The upper bound often scores many times the best, which on the raw scale would flatten all that matters.
        var logged = told.All(each => each.Loss is null or > 0);
        List<NoisyValue> values = [.. told.Select(each => (each.Loss ?? worst) is var loss && logged
            ? new NoisyValue(Position(each.Values[0]), Math.Log(loss), each.Variance / (loss * loss))
            : new NoisyValue(Position(each.Values[0]), loss, each.Variance))];
        var process = new NoisyKriging(values);
        var best = values.Min(value => value.Y);
        var (candidate, gain) = Enumerable.Range(1, Proposals - 1)
            .Select(step => Round(settings.Lower + (span * step * step / (Proposals * Proposals))))
            .Except(told.Select(each => each.Values[0]))
            .Select(value => (value, Gain: process.ExpectedImprovement(Position(value), best)))
            .DefaultIfEmpty().MaxBy(each => each.Gain);
        return gain > settings.Tolerance * (logged ? 1 : Math.Abs(best)) ? candidate : null;

        // Smoothing is more sensitive near its lower end, so the process lives on the square root.
        double Position(double value) => Math.Sqrt(Math.Max(0, value - settings.Lower) / span);
    }

    private double Round(double value) => Math.Clamp(
        settings.IsWhole
            ? Math.Round(value)
            : double.Parse(value.ToString("G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
        settings.Lower,
        _upper!.Value);
}
