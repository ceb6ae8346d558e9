using System.Globalization;
using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Tables;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Reports.Summaries;

/// <summary>A table of estimates that was made elsewhere, with a row for each method and replication.</summary>
/// <param name="Renamed">The user's name for each of <see cref="Roles"/> that has another.</param>
/// <param name="Truth">A number, or the name of a column.</param>
/// <param name="By">The columns that tell scenarios apart.</param>
public sealed record EstimateFile(
    string Path, IReadOnlyDictionary<string, string> Renamed, string? Truth, IReadOnlyList<string> By, double Level)
{
    public static IReadOnlyList<string> Roles { get; } = ["method", "replication", "estimate", "se", "lower", "upper"];

    public DecimalMark? DecimalMark { get; init; }

    public ResultSet Read(Action<Problem> warn)
    {
        var table = TableFile.Read(
            Path, new Place("simgrid summarize"), new([.. Roles.Select(NameOf), .. By], warn) { DecimalMark = DecimalMark });
        var estimates = Numbers(table, "estimate")!;
        var se = Numbers(table, "se");
        var lower = Numbers(table, "lower");
        var upper = Numbers(table, "upper");
        if (table.RowCount == 0 || (lower is null) != (upper is null))
        {
            throw new InputException(
                table.HeaderPlace, table.RowCount == 0 ? "the file has no rows" : "give both 'lower' and 'upper', or neither");
        }

        if (Enumerable.Range(0, table.RowCount)
            .FirstOrDefault(row => se?[row] < 0 || lower?[row] > upper?[row], -1) is >= 0 and var bad)
        {
            throw new InputException(table.PlaceOf(bad), "this row has a negative se or an interval that ends before it starts");
        }

        var truths = Truths(table, warn);
        var (methods, methodOf) = Coded(table, Find(table, "method"));
        var (_, replicationOf) = Coded(table, Find(table, "replication"));
        var factors = By.Where(name => name != "method" && name != NameOf("method"))
            .Select(name => (name, Coded: Coded(table, table.Column(name, new Place("--by"))))).ToList();
        var scenarios = Enumerable.Range(0, table.RowCount)
            .GroupBy(row => string.Join(',', factors.Select(factor => factor.Coded.Codes[row]))).ToList();
        var cells = scenarios.ConvertAll(rows => rows.OrderBy(row => replicationOf[row]).ToLookup(row => methodOf[row]));
        foreach (var (row, next) in cells.SelectMany(each => each).SelectMany(rows => rows.Zip(rows.Skip(1))))
        {
            if (replicationOf[row] == replicationOf[next])
            {
                throw new InputException(
                    table.PlaceOf(next),
                    $"line {table.PlaceOf(row).Line} has the same method and replication; name the columns that tell them apart "
                    + $"with --by");
            }
        }

        return new ResultSet(
            [.. factors.Select(factor => new Factor(factor.name, FactorType.Text, factor.Coded.Levels))],
            [.. methods.Select(label => new ResultMethod(label, Level))], scenarios.Count,
            scenario => [.. factors.Select(factor => factor.Coded.Codes[scenarios[scenario].First()])],
            (scenario, method) => cells[scenario][method].Select(row => new StoredFit(replicationOf[row] + 1, "", Record(row))));

        FitRecord Record(int row)
        {
            var hasInterval = lower is not null && !double.IsNaN(lower[row] + upper![row]);
            var target = Target.Scalar(NameOf("estimate"), estimates[row]) with
            {
                Se = se is null ? null : [se[row]],
                Lower = hasInterval ? [lower![row]] : null,
                Upper = hasInterval ? [upper![row]] : null,
            };
            return double.IsNaN(estimates[row])
                ? new FitRecord(FitStatus.Failed, 0) { Message = "the estimate is missing" }
                : new FitRecord(FitStatus.Ok,
                    0)
                { Targets = [new ScoredTarget(target.Name, true, [], target, truths is null ? null : [truths[row]])] };
        }
    }

    private static (string[] Levels, int[] Codes) Coded(UserTable table, int column)
    {
        var texts = column < 0 ? [.. Enumerable.Repeat("all", table.RowCount)] : table.Texts(table.Filled(column));
        var codes = texts.Distinct().Index().ToDictionary(level => level.Item, level => level.Index);
        return ([.. codes.Keys], Array.ConvertAll(texts, text => codes[text]));
    }

    private string NameOf(string role) => Renamed.GetValueOrDefault(role, role);

    private int Find(UserTable table, string role) => table.Find(NameOf(role)) is var column
        && (column >= 0 || (!Renamed.ContainsKey(role) && role is not ("estimate" or "replication")))
        ? column
        : throw new InputException(
            table.HeaderPlace, $"{Wording.Unknown("column", NameOf(role), table.Header)} Name it with --{role}-column");

    private double[]? Numbers(UserTable table, string role) =>
        Find(table, role) is >= 0 and var column ? table.Numbers(column) : null;

    private double[]? Truths(UserTable table, Action<Problem> warn)
    {
        if (double.TryParse(Truth, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value))
        {
            return [.. Enumerable.Repeat(value, table.RowCount)];
        }

        if ((Truth is null ? table.Find("truth") : table.Column(Truth, new Place("--truth"))) is >= 0 and var column)
        {
            return table.Numbers(table.Filled(column));
        }

        warn(new Problem(new Place(Path), "without --truth there is no bias, MSE or coverage"));
        return null;
    }
}
