namespace SimGrid.Models.NetworkRegression;

/// <summary>All the model's unknowns. Each term has as many coefficients as its rank.</summary>
/// <param name="Dispersion">The variance of a Gaussian response, and 1 for the others.</param>
internal sealed record Estimate(double[][] Hot, double[] Background, double[][] Zone, double Dispersion)
{
    /// <summary>The negative binomial's log d.</summary>
    public double LogOverdispersion { get; init; }

    public int[] HotRanks => [.. Hot.Select(term => term.Length)];

    public int[] ZoneRanks => [.. Zone.Select(term => term.Length)];

    public static Estimate Read(BinaryReader reader, int terms)
    {
        var hot = Terms();
        var background = reader.ReadAll<double>();
        var zone = Terms();
        var dispersion = reader.ReadDouble();
        return new Estimate(hot, background, zone, dispersion) { LogOverdispersion = reader.ReadDouble() };

        double[][] Terms() => [.. Enumerable.Range(0, terms).Select(_ => reader.ReadAll<double>())];
    }

    public void Write(BinaryWriter writer)
    {
        foreach (var values in Hot.Append(Background).Concat(Zone))
        {
            writer.WriteAll<double>(values);
        }

        writer.Write(Dispersion);
        writer.Write(LogOverdispersion);
    }

    public MixtureState In(Mixture mixture)
    {
        double[][] blocks = [[.. Hot.SelectMany(term => term)], [.. Background], [.. Zone.SelectMany(term => term)]];
        return new MixtureState([.. mixture.Blocks.Zip(blocks, (glm, coefficients) => glm.At(coefficients))], Dispersion);
    }

    /// <summary>The values of a state that has these ranks.</summary>
    public Estimate MovedTo(MixtureState state)
    {
        var moved = this with { Hot = Split(state.Points[0].Coefficients, Hot), Dispersion = state.Dispersion };
        return state.Points is [_, var background, var zone]
            ? moved with { Background = background.Coefficients, Zone = Split(zone.Coefficients, Zone) }
            : moved;
    }

    private static double[][] Split(double[] values, double[][] like)
    {
        var terms = new double[like.Length][];
        var first = 0;
        for (var term = 0; term < terms.Length; term++)
        {
            var end = first + like[term].Length;
            terms[term] = values[first..end];
            first = end;
        }

        return terms;
    }
}
