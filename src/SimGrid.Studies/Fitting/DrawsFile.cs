using Parquet;
using Parquet.Schema;
using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;

namespace SimGrid.Studies.Fitting;

/// <summary>A sampler's draws as Parquet, in the layout of <c>draws_df</c> in R's package posterior.</summary>
internal static class DrawsFile
{
    // The file is built in memory, and is stored with its fit in one commit.
    private const int MostValues = 20_000_000;

    /// <summary>The record with the draws as its saved object, or with a warning if they are too many.</summary>
    public static FitRecord AddedTo(FitRecord record, IEnumerable<NamedDraws> draws)
    {
        var quantities = new List<NamedDraws>();
        var values = 0L;
        foreach (var quantity in draws)
        {
            quantities.Add(quantity);
            values += quantity.Chains.Sum(chain => chain.Length);
            if (values > MostValues)
            {
                var tooMany = $"the draws were not kept, as they hold over {Wording.Number(MostValues)} numbers; raise thin";
                return record with { Warnings = [.. record.Warnings, tooMany] };
            }
        }

        if (values == 0)
        {
            return record;
        }

        return record with { Saved = new SavedObject("parquet", Write(quantities).GetAwaiter().GetResult()) };
    }

    private static async Task<byte[]> Write(List<NamedDraws> quantities)
    {
        var chains = quantities[0].Chains.Count;
        var length = quantities[0].Chains[0].Length;
        if (quantities.Find(each => each.Chains.Count != chains || each.Chains.Any(chain => chain.Length != length)) is { } odd)
        {
            throw new FitException($"'{odd.Name}' has not as many chains and draws as '{quantities[0].Name}'");
        }

        int[] rows = [.. Enumerable.Range(0, chains * length)];
        (DataField Field, int[] Values)[] counters =
        [
            (new DataField<int>(".chain"), Array.ConvertAll(rows, row => (row / length) + 1)),
            (new DataField<int>(".iteration"), Array.ConvertAll(rows, row => (row % length) + 1)),
            (new DataField<int>(".draw"), Array.ConvertAll(rows, row => row + 1)),
        ];
        var fields = quantities.ConvertAll(quantity => new DataField<double>(quantity.Name));
        var schema = new ParquetSchema([.. fields, .. counters.Select(counter => counter.Field)]);

        using var file = new MemoryStream();
        var writer = await ParquetWriter.CreateAsync(schema, file).ConfigureAwait(false);
        using (var group = writer.CreateRowGroup())
        {
            foreach (var (field, quantity) in fields.Zip(quantities))
            {
                double[] column = [.. quantity.Chains.SelectMany(chain => chain)];
                await group.WriteAsync(field, new ReadOnlyMemory<double>(column)).ConfigureAwait(false);
            }

            foreach (var (field, column) in counters)
            {
                await group.WriteAsync(field, new ReadOnlyMemory<int>(column)).ConfigureAwait(false);
            }
        }

        await writer.DisposeAsync().ConfigureAwait(false);
        return file.ToArray();
    }
}
