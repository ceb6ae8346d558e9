using SimGrid.Core;
using SimGrid.Numerics.Chains;
using SimGrid.Numerics.Dense;
using static System.FormattableString;

namespace SimGrid.Models.NetworkRegression;

/// <summary>Settings and data that the model refuses.</summary>
internal static class NetworkChecks
{
    public const string Separation =
        "separation: some fitted means tend to their limit, so an effect is infinite; raise lambda, "
            + "lower the ranks or drop a covariate";

    public const string Singular =
        "the coefficients are not determined, because of collinear effects or separation; raise lambda or lower the ranks";

    public const string EmNotConverged = "EM had not converged after max_em_iterations";

    private const int MostStoredValues = 100_000_000;

    public static IEnumerable<ParameterProblem> Problems(NetworkRegressionParameters settings)
    {
        if (settings is { Rank: not null, Ranks: not null })
        {
            yield return new("rank", "give either rank or ranks, not both");
        }

        foreach (var (key, ranks) in new[] { ("ranks", settings.Ranks), ("zone_ranks", settings.ZoneRanks) })
        {
            if (ranks is [] or [0, ..])
            {
                yield return new(key, $"{key} starts with the intercept's rank, which must be at least 1");
            }
        }

        foreach (var problem in settings.Priors == Priors.Scaled ? OfScaledPriors(settings) : [])
        {
            yield return problem;
        }

        var most = Mean(settings.MaxRank);
        var least = Mean(2);
        if (settings.MeanRank < least || settings.MeanRank > most)
        {
            yield return new(
                "mean_rank", Invariant($"with this max_rank and prior, mean_rank must be from {least:G4} to {most:G4}"));
        }

        if (settings is { Sampler: NetworkAlgorithm.Hamiltonian, HasLangevinSettings: true })
        {
            yield return new("sampler", "metric and step_size belong to 'sampler: paper'; leave them out, or choose that");
        }

        if (settings is { Inference: NetworkInference.Gibbs, UsesPaperSampler: true, Family: NetworkFamily.NegativeBinomial })
        {
            yield return new("family", "the paper's sampler has no negative binomial; leave out sampler, metric and step_size");
        }

        if (settings.Inference == NetworkInference.Gibbs)
        {
            var problems = ChainLength.Check(settings.Sweeps, settings.Discarded, settings.Thinning, ChainDiagnostics.LeastDraws);
            foreach (var problem in problems)
            {
                yield return problem;
            }
        }

        double Mean(int expanded) => settings.Inclusion * (1 - settings.Expansion + (settings.Expansion * expanded));
    }

    /// <summary>The faults of the first kind that the data have, as later checks rely on the earlier ones.</summary>
    public static IEnumerable<string> Faults(DataSet data, NetworkRegressionParameters settings)
    {
        foreach (var kind in FaultsByKind(data, settings))
        {
            var faults = kind.ToList();
            if (faults.Count > 0)
            {
                return faults;
            }
        }

        return [];
    }

    public static bool DrawsFit(long values) => values <= MostStoredValues;

    public static void EnsureDrawsFit(long values)
    {
        if (!DrawsFit(values))
        {
            throw new FitException(
                Invariant($"the kept draws would hold {values:N0} numbers, more than {MostStoredValues:N0}; raise thin"));
        }
    }

    private static IEnumerable<ParameterProblem> OfScaledPriors(NetworkRegressionParameters settings)
    {
        var defaults = new NetworkRegressionParameters();
        (string Key, bool IsSet)[] ofPapersRanks =
        [
            ("inclusion", settings.Inclusion != defaults.Inclusion),
            ("expansion", settings.Expansion != defaults.Expansion),
            ("mean_rank", settings.MeanRank is not null),
            ("variance_share", settings.VarianceShare != defaults.VarianceShare),
            ("kappa", settings.Kappa != defaults.Kappa),
            ("rank_rows", settings.RankRows != defaults.RankRows),
            ("rank_evidence", settings.RankEvidence != defaults.RankEvidence),
            ("max_cycles", settings.MaxCycles != defaults.MaxCycles),
        ];
        foreach (var (key, _) in ofPapersRanks.Where(setting => setting.IsSet))
        {
            yield return new(key, $"{key} belongs to the paper's choice of ranks; leave it out, or set 'priors: paper'");
        }

        var lacksPenalty = settings.Lambda is null || (settings.HotZones && settings.LambdaZone is null);
        if (settings.Kernel == NetworkKernel.Diffusion && lacksPenalty)
        {
            yield return new("kernel", "give the diffusion kernel its lambda, and lambda_zone for zones, or set 'priors: paper'");
        }

        if (settings is { Inference: NetworkInference.Gibbs, UsesPaperSampler: true }
            and { Family: NetworkFamily.Poisson, Overdispersion: true })
        {
            yield return new(
                "sampler", "the paper's sampler has no overdispersion; set 'overdispersion: false' or 'priors: paper'");
        }
    }

    // Each check runs only when its turn comes.
    private static IEnumerable<IEnumerable<string>> FaultsByKind(DataSet data, NetworkRegressionParameters settings)
    {
        yield return Layout(data);
        yield return settings.Response.Faults(data.Rows);
        yield return Response(data.Rows, settings.Response);
        yield return Ranks(data, settings);
        yield return Covariates(data.Rows, settings);
    }

    private static IEnumerable<string> Layout(DataSet data)
    {
        if (data.Rows.Count == 0)
        {
            yield return "there are no rows to fit";
        }

        var counts = new int[data.Regions.Count];
        foreach (var region in data.Rows.Region.Concat(data.Holdout?.Region ?? []))
        {
            counts[region]++;
        }

        var odd = Array.FindIndex(counts, count => count != 1);
        if (odd >= 0)
        {
            yield return Invariant($"each region needs one row, fitted or held out, but '{data.Regions[odd]}' has {counts[odd]}");
        }

        if (data.Network!.Components is { Length: > 1 } parts)
        {
            var cutOff = data.Regions[parts.MinBy(part => part.Length)![0]];
            yield return Invariant($"the network is disconnected: it has {parts.Length} parts, and '{cutOff}' is in the smallest")
                + "; set 'component: largest' or fit each part by itself";
        }
    }

    private static IEnumerable<string> Response(Observations rows, ResponseFamily family) => family switch
    {
        ResponseFamily.Gaussian when rows.Response.All(value => value == rows.Response[0]) =>
            ["the response is the same in every row, so it has no variance to estimate"],
        not ResponseFamily.Gaussian when rows.Response.All(value => value == 0) =>
            ["every count is 0, so the rate has no finite estimate"],
        ResponseFamily.Binomial when rows.Response.SequenceEqual(family.Sizes(rows)) =>
            ["every trial is a success, so the odds have no finite estimate"],
        _ => [],
    };

    private static IEnumerable<string> Ranks(DataSet data, NetworkRegressionParameters settings)
    {
        var terms = Enumerable.Range(0, data.Rows.Covariates.Count + 1).ToArray();
        foreach (var (key, ranks) in new[] { ("ranks", settings.Ranks), ("zone_ranks", settings.ZoneRanks) })
        {
            if (ranks is not null && ranks.Count != terms.Length)
            {
                yield return Invariant(
                    $"{key} lists {ranks.Count}, but needs {terms.Length}: the intercept's and each covariate's");
            }
        }

        var levels = new[]
        {
            ("lambda", settings.Lambda, terms.Select(settings.FixedRank)),
            ("lambda_zone", settings.LambdaZone, terms.Select(settings.FixedZoneRank)),
        };
        foreach (var (key, lambda, ranks) in levels.Take(settings.HotZones ? 2 : 1))
        {
            if (ranks.Max() > data.Regions.Count)
            {
                yield return Invariant($"a rank of {ranks.Max()} is more than the network's {data.Regions.Count} regions");
                yield break;
            }

            if (lambda == 0 && settings.Kernel == NetworkKernel.Laplacian && ranks.Contains(null))
            {
                yield return $"ranks cannot be chosen when {key} is 0, as the prior then has no density; set rank or ranks";
            }
        }
    }

    private static IEnumerable<string> Covariates(Observations rows, NetworkRegressionParameters settings)
    {
        var background = settings.Background ?? [];
        foreach (var name in background.Where(name => rows.Covariates.All(covariate => covariate.Name != name)))
        {
            yield return $"background names '{name}', which is not one of the covariates";
        }

        // Gram-Schmidt: what is left of each covariate in use, after those before it.
        List<double[]> earlier = [];
        foreach (var (index, (name, values)) in rows.Covariates.Index())
        {
            if (name == RegionRows.Intercept)
            {
                yield return $"a covariate cannot be named '{name}'";
            }

            var isInRegression = settings.FixedRank(index + 1) != 0;
            var isInMixture = settings.HotZones && (settings.FixedZoneRank(index + 1) != 0 || background.Contains(name));
            if (!isInRegression && !isInMixture)
            {
                continue;
            }

            var mean = values.Average();
            double[] left = [.. values.Select(value => value - mean)];
            var spread = Vectors.Dot(left, left);
            foreach (var other in earlier)
            {
                Vectors.AddScaled(left, -Vectors.Dot(left, other) / Vectors.Dot(other, other), other);
            }

            if (values.All(value => value == values[0]))
            {
                yield return $"covariate '{name}' is constant, so its effect cannot be told from the intercept; give it rank 0";
            }
            else if (Vectors.Dot(left, left) <= 1e-12 * spread)
            {
                yield return $"covariate '{name}' is a linear combination of those before it; give it rank 0";
            }
            else
            {
                earlier.Add(left);
            }
        }
    }
}
