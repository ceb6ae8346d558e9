namespace SimGrid.Models.NetworkRegression;

/// <summary>All the model's unknowns. Each term has as many coefficients as its rank.</summary>
/// <param name="Dispersion">The variance of a Gaussian response, and 1 for the others.</param>
internal sealed record Estimate(double[][] Hot, double[] Background, double[][] Zone, double Dispersion)
{
    public int[] HotRanks => [.. Hot.Select(term => term.Length)];

    public int[] ZoneRanks => [.. Zone.Select(term => term.Length)];

    public static Estimate Read(BinaryReader reader, int terms)
    {
        var hot = Terms();
        var background = reader.ReadAll<double>();
        var zone = Terms();
        var dispersion = reader.ReadDouble();
        return new Estimate(hot, background, zone, dispersion);

        double[][] Terms() => [.. Enumerable.Range(0, terms).Select(_ => reader.ReadAll<double>())];
    }

    public void Write(BinaryWriter writer)
    {
        foreach (var values in Hot.Append(Background).Concat(Zone))
        {
            writer.WriteAll<double>(values);
        }

        writer.Write(Dispersion);
    }

    public MixtureState In(Mixture mixture)
    {
        double[][] blocks = [[.. Hot.SelectMany(term => term)], [.. Background], [.. Zone.SelectMany(term => term)]];
        return new MixtureState([.. mixture.Blocks.Zip(blocks, (glm, coefficients) => glm.At(coefficients))], Dispersion);
    }

    /// <summary>The values of a state that has these ranks.</summary>
    public Estimate MovedTo(MixtureState state) => state.Points switch
    {
        [var hot, var background, var zone] =>
            new(Split(hot.Coefficients, Hot), background.Coefficients, Split(zone.Coefficients, Zone), state.Dispersion),
        _ => this with { Hot = Split(state.Points[0].Coefficients, Hot), Dispersion = state.Dispersion },
    };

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
