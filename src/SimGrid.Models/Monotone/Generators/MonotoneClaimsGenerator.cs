using SimGrid.Core;
using SimGrid.Numerics.Random;
using static System.FormattableString;

namespace SimGrid.Models.Monotone.Generators;

internal sealed record MonotoneClaimsParameters
{
    [Parameter("Years of daily observations, from 1997.", AtLeast = 1, AtMost = 100)]
    public int Years { get; init; } = 10;

    [Parameter("The years that are held out and predicted.")]
    public IReadOnlyList<int> HoldoutYears { get; init; } = [2001, 2003];

    [Parameter("Multiplies every municipality's number of policies.", AtLeast = 0.01, AtMost = 1e6)]
    public double PolicyScale { get; init; } = 1;
}

/// <summary>
/// The design of section 4 of Rohrbeck, Costain and Frigessi. Their insurance data are not public: the map, the rain, the
/// policies and the claims here are all invented.
/// </summary>
internal sealed class MonotoneClaimsGenerator : Generator<MonotoneClaimsParameters>
{
    private const int FirstYear = 1997;

    // In millimetres a day. The cap gives every replication the same covariate space.
    private const double MostRain = 64;

    private static readonly (double Policies, double Baseline, double Sensitivity)[] Municipalities =
    [
        (200, -9.1, 0.8), (100, -9.2, 0.8), (250, -9.0, 0.9), (150, -9.2, 0.7), (180, -9.1, 0.7), (350, -9.0, 0.8),
        (800, -8.8, 1.4), (1200, -8.8, 1.5), (3000, -9.0, 1.0), (300, -8.9, 1.3), (150, -9.0, 1.0),
    ];

    private static readonly SurfaceDesign Design = new(
        [.. Municipalities.Select(_ => new Box([0, 0], [Math.Sqrt(MostRain), Math.Sqrt(MostRain)]))],
        [(1, 2), (2, 4), (2, 5), (3, 4), (3, 6), (3, 9), (4, 5), (4, 6), (6, 9), (7, 8), (7, 10), (8, 9), (10, 11)],
        Logit);

    public override string Name => "monotone-claims";

    public override int Version => 1;

    public override string Summary => "Simulated daily insurance claims in 11 municipalities, rising with two days' rain.";

    public override IReadOnlyList<TargetDescription> Targets { get; } =
        [SurfaceDesign.SurfaceTarget, new(Target.Prediction, "The claims of each municipality on each held-out day.")];

    public override IEnumerable<ParameterProblem> Check(MonotoneClaimsParameters parameters)
    {
        var years = Enumerable.Range(FirstYear, parameters.Years).ToList();
        if (parameters.HoldoutYears.Except(years).ToList() is [var stray, ..])
        {
            yield return new("holdout_years", Invariant($"{stray} is not among the years {FirstYear} to {years[^1]}"));
        }
        else if (years.TrueForAll(parameters.HoldoutYears.Contains))
        {
            yield return new("holdout_years", "every year is held out, so nothing is left to fit");
        }
    }

    public override DataRoles Provides(MonotoneClaimsParameters parameters) => SurfaceDesign.Roles | DataRoles.Trials;

    public override Sample Generate(MonotoneClaimsParameters parameters, RandomStream random)
    {
        var first = new DateOnly(FirstYear, 1, 1);
        var dayCount = first.AddYears(parameters.Years).DayNumber - first.DayNumber;
        DateOnly[] days = [.. Enumerable.Range(0, dayCount).Select(first.AddDays)];
        var weather = SharedRain(days.Prepend(first.AddDays(-1)), random);

        // Policies are counted monthly, and grow by 0.15% a month.
        var growth = Array.ConvertAll(days, day => Math.Pow(1.0015, (12 * (day.Year - FirstYear)) + day.Month - 1));
        var points = new List<DesignPoint>(Municipalities.Length * days.Length);
        foreach (var (region, municipality) in Municipalities.Index())
        {
            var roots = Array.ConvertAll(weather, rain => Math.Sqrt(LocalRain(rain, random)));
            for (var day = 0; day < days.Length; day++)
            {
                var policies = Math.Round(parameters.PolicyScale * municipality.Policies * growth[day]);
                points.Add(new DesignPoint(region, roots[day + 1], roots[day], policies));
            }
        }

        var whole = Design.Binomial([.. points], random);
        var isHeldOut = Array.ConvertAll(days, day => parameters.HoldoutYears.Contains(day.Year));
        var split = Sample.HoldingOut(whole.Data, row => isHeldOut[row % days.Length]);
        return split with { Truth = [.. whole.Truth, .. split.Truth] };
    }

    // The arguments are square roots of rain. Risk creeps up in ordinary weather, climbs in a wet spell and jumps in a downpour.
    private static double Logit(int region, double today, double yesterday)
    {
        var wetness = today + (0.5 * yesterday);
        var rise = (0.06 * wetness) + (0.3 * Math.Max(0, wetness - 5)) + (today > 5 ? 1 : 0);
        return Municipalities[region].Baseline + (Municipalities[region].Sensitivity * rise);
    }

    // Wet days follow a Markov chain, and their amounts are gamma with a scale that peaks in September.
    private static double[] SharedRain(IEnumerable<DateOnly> days, RandomStream random)
    {
        var rain = new List<double>();
        var isWet = false;
        foreach (var day in days)
        {
            isWet = random.Uniform() < (isWet ? 0.65 : 0.3);
            var season = 1 + (0.3 * double.CosPi(2 * (day.DayOfYear - 258) / 365.25));
            rain.Add(isWet ? random.Gamma(0.7) * 8 * season : 0);
        }

        return [.. rain];
    }

    private static double LocalRain(double shared, RandomStream random) =>
        shared == 0 ? 0 : Math.Round(Math.Min(MostRain, shared * Math.Exp(0.3 * random.Normal())), 1);
}
