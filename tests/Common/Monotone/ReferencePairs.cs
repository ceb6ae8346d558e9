using System.Globalization;
using SimGrid.Core;
using SimGrid.Models.Monotone;

namespace SimGrid.Tests;

/// <summary>Five pairs of surfaces on the unit square, with 1,000 rows in region 1 and 100 in region 2.</summary>
internal static class ReferencePairs
{
    public static readonly string[] Shapes = ["smooth-same", "steps-same", "smooth-similar", "jump-similar", "different"];

    /// <summary>The settings at which the authors' program was run.</summary>
    public static MonotoneParameters Settings(double omega) => new()
    {
        Priors = SimGrid.Models.Priors.Paper,
        Omega = omega,
        Iterations = 300_000,
        BurnIn = 150_000,
        Bounds = [0, 2],
        CovariateRange = [0, 1],
    };

    /// <summary>That program's mean absolute deviation on the reference files, averaged over the shapes.</summary>
    public static double AuthorsMad(double omega, int region) => (omega, region) switch
    {
        (0, 0) => 0.0374,
        (0, _) => 0.0696,
        (_, 0) => 0.0370,
        _ => 0.1392,
    };

    public static string PathOf(string shape) => $"data/monotone/{shape}.csv";

    public static double Truth(string shape, int region, double a, double b) => (shape, region) switch
    {
        ("smooth-same", _) => 2 / (1 + Math.Exp(-10 * (a + b - 1))),
        ("steps-same", _) => (a > 0.3 ? 0.5 : 0) + (b > 0.6 ? 0.5 : 0) + (a > 0.6 && b > 0.4 ? 1 : 0),
        ("smooth-similar", 0) => 2 * Math.Sqrt(a * b),
        ("smooth-similar", _) => 1.9 * Math.Pow(a * b, 0.55),
        ("jump-similar", _) => ((region == 0 ? 0.5 : 0.45) * (a + b)) + (a > 0.5 && b > 0.5 ? 1 : 0),
        (_, 0) => (1.5 * a * a) + (0.5 * b),
        _ => (0.5 * a) + (1.5 * Math.Sqrt(b)),
    };

    public static DataSet Read(string path) => MonotoneData.Of(
        2,
        2,
        File.ReadLines(path).Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), text => double.Parse(text, CultureInfo.InvariantCulture)))
            .Select(fields => ((int)fields[0] - 1, fields[2..], fields[1])));

    public static DataSet Simulate(string shape) =>
        MonotoneData.Simulate([1000, 100], 2, (region, x) => Truth(shape, region, x[0], x[1]), sd: 0.05);

    public static double Mad(FitResult fit, string shape, int region) => fit.Named($"surface/{region + 1}").Values
        .Select((value, cell) => Math.Abs(value - Truth(shape, region, ((cell % 100) + 0.5) / 100, ((cell / 100) + 0.5) / 100)))
        .Average();
}
