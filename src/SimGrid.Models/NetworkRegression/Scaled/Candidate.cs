namespace SimGrid.Models.NetworkRegression.Scaled;

/// <summary>One model that the search weighs, as far as it has been fitted.</summary>
/// <param name="Shapes">Of each term in each block. A model without zones has one block.</param>
internal sealed record Candidate(EffectShape[][] Shapes, Estimate Estimate, bool IsOverdispersed)
{
    /// <summary>Laplace's approximation to the log marginal likelihood, with the log prior of the shapes.</summary>
    public double Evidence { get; init; } = double.NegativeInfinity;

    /// <summary>The leave-one-out log density, once the candidate has been judged.</summary>
    public double Predictive { get; init; } = double.NegativeInfinity;

    public int Rounds { get; init; }

    public bool IsSettled { get; init; }

    public bool IsMixed => Shapes.Length > 1;

    public static Candidate Read(BinaryReader reader, int terms)
    {
        EffectShape[][] shapes = [.. reader.ReadAll<EffectShape>().Chunk(terms)];
        return new Candidate(shapes, Estimate.Read(reader, terms), reader.ReadBoolean())
        {
            Evidence = reader.ReadDouble(),
            Predictive = reader.ReadDouble(),
            Rounds = reader.ReadInt32(),
            IsSettled = reader.ReadBoolean(),
        };
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteAll<EffectShape>([.. Shapes.SelectMany(block => block)]);
        Estimate.Write(writer);
        writer.Write(IsOverdispersed);
        writer.Write(Evidence);
        writer.Write(Predictive);
        writer.Write(Rounds);
        writer.Write(IsSettled);
    }

    /// <summary>Keeps the coefficients that the new shapes still have, and starts any others at 0.</summary>
    public Candidate Reshaped(EffectShape[][] shapes)
    {
        var estimate = Estimate with { Hot = Resized(Estimate.Hot, shapes[Mixture.Hot]) };
        if (shapes is [_, var background, var zone])
        {
            var before = IsMixed ? ScaledLevel.Present(Shapes[Mixture.Background]) : [];
            var kept = before.Zip(Estimate.Background).ToDictionary();
            var varying = Estimate.Background.Skip(before.Length).Concat(new double[background[0].Rank]);
            estimate = estimate with
            {
                Background =
                [
                    .. ScaledLevel.Present(background).Select(term => kept.GetValueOrDefault(term)),
                    .. varying.Take(background[0].Rank - 1),
                ],
                Zone = Resized(Estimate.Zone, zone),
            };
        }

        return this with { Shapes = shapes, Estimate = estimate };
    }

    private static double[][] Resized(double[][] terms, EffectShape[] shapes) =>
        [.. terms.Zip(shapes, (values, shape) => values.Concat(new double[shape.Rank]).Take(shape.Rank).ToArray())];
}
