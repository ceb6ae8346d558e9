using System.Runtime.InteropServices;
using SimGrid.Core;
using SimGrid.Numerics.Dense;

namespace SimGrid.Models.NetworkRegression;

/// <summary>Draws of the coefficients, one chain after another. A posterior mode is kept as a single draw.</summary>
internal sealed class KeptDraws(NetworkMode mode, int count)
{
    public int Count => count;

    /// <summary>For each term, a row for each coefficient and a column for each draw.</summary>
    public Matrix[] Hot { get; private init; } = [.. mode.Estimate.HotRanks.Select(rank => new Matrix(rank, count))];

    public Matrix[] Zone { get; private init; } = [.. mode.Estimate.ZoneRanks.Select(rank => new Matrix(rank, count))];

    public Matrix Background { get; private init; } = new(mode.Estimate.Background.Length, count);

    /// <summary>A Gaussian variance, the d of overdispersed counts, and otherwise 1.</summary>
    public Matrix Dispersion { get; private init; } = new(1, count);

    private IEnumerable<Matrix> All => [.. Hot, Background, .. Zone, Dispersion];

    public static KeptDraws Of(NetworkMode mode)
    {
        var draws = new KeptDraws(mode, 1);
        draws.Keep(0, mode.Estimate);
        return draws;
    }

    public void Keep(int draw, Estimate estimate)
    {
        var dispersion = mode.Rows.IsOverdispersed ? Math.Exp(estimate.LogOverdispersion) : estimate.Dispersion;
        double[][] parts = [.. estimate.Hot, estimate.Background, .. estimate.Zone, [dispersion]];
        foreach (var (draws, values) in All.Zip(parts))
        {
            for (var i = 0; i < values.Length; i++)
            {
                draws[i, draw] = values[i];
            }
        }
    }

    /// <summary>Copies shorter chains to the start of these.</summary>
    public void StartWith(KeptDraws earlier, int chains)
    {
        var length = earlier.Count / chains;
        foreach (var (from, to) in earlier.All.Zip(All))
        {
            for (var piece = 0; piece < from.Rows * chains; piece++)
            {
                from.Values.AsSpan(piece * length, length).CopyTo(to.Values.AsSpan(piece * (count / chains)));
            }
        }
    }

    /// <summary>The same draws as coefficients of the covariates that the data hold, where they were standardised.</summary>
    public KeptDraws InDataUnits()
    {
        if (!mode.Rows.IsStandardised)
        {
            return this;
        }

        var background = Background.Copy();
        foreach (var (row, term) in mode.BackgroundTerms.Index().Skip(1))
        {
            Unstandardise(term, background.Row(row), background.Row(0));
        }

        return new KeptDraws(mode, count)
        {
            Hot = InDataUnits(Hot),
            Zone = InDataUnits(Zone),
            Background = background,
            Dispersion = Dispersion,
        };
    }

    /// <summary>Each unknown of the model. A term's coefficients are numbered by eigenvector, from 1.</summary>
    public IEnumerable<NamedDraws> Series(int chains)
    {
        var rows = mode.Rows;
        var centre = rows.Centre + rows.Shift;
        var all = Expanded("coefficient", Hot);
        if (mode.Mixture.IsMixed)
        {
            var background = mode.BackgroundTerms
                .Select((term, row) => Named($"background[{rows.Names[term]}]", Background, row, shift: row == 0 ? centre : 0));
            all = all.Concat(background).Concat(Expanded("zone_coefficient", Zone));
        }

        return mode.Mixture.HasDispersion || rows.Counts is not null ? all.Append(Named("dispersion", Dispersion, 0)) : all;

        IEnumerable<NamedDraws> Expanded(string name, Matrix[] terms) =>
            from term in terms.Index()
            from row in Enumerable.Range(0, term.Item.Rows)
            select Named($"{name}[{rows.Names[term.Index]},{row + 1}]", term.Item, row);

        NamedDraws Named(string name, Matrix draws, int row, double shift = 0) =>
            new(name, [.. draws.Row(row).ToArray().Select(draw => draw + shift).Chunk(count / chains)]);
    }

    public void Save(BinaryWriter writer)
    {
        foreach (var draws in All)
        {
            writer.Write(MemoryMarshal.AsBytes(draws.Values.AsSpan()));
        }
    }

    public void Restore(BinaryReader reader)
    {
        foreach (var draws in All)
        {
            reader.ReadExactly(MemoryMarshal.AsBytes(draws.Values.AsSpan()));
        }
    }

    // The intercept at a covariate's 0 varies as its slope does, so it takes the highest of the ranks.
    private Matrix[] InDataUnits(Matrix[] terms)
    {
        Matrix[] converted = [new Matrix(terms.Max(term => term.Rows), count), .. terms.Skip(1).Select(term => term.Copy())];
        terms[0].Values.CopyTo(converted[0].Values, 0);
        for (var term = 1; term < terms.Length; term++)
        {
            Unstandardise(term, converted[term].Values, converted[0].Values);
        }

        return converted;
    }

    private void Unstandardise(int term, Span<double> slopes, Span<double> intercepts)
    {
        for (var i = 0; i < slopes.Length; i++)
        {
            slopes[i] /= mode.Rows.Scales[term];
            intercepts[i] -= mode.Rows.Origins[term] * slopes[i];
        }
    }
}
