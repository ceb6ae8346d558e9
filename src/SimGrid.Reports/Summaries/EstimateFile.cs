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
        var options = new TableOptions([.. Roles.Select(NameOf), .. By], warn) { DecimalMark = DecimalMark };
        var table = TableFile.Read(Path, new Place("simgrid summarize"), options);
        var parts = ReadParts(table, warn);
        var methods = Coded(table, Find(table, "method"));
        var replications = Coded(table, Find(table, "replication")).Codes;
        var names = By.Where(name => name != "method" && name != NameOf("method")).ToList();
        var factors = names.ConvertAll(name => Coded(table, table.Column(name, new Place("--by"))));
        var scenarios = Enumerable.Range(0, table.RowCount).GroupBy(row => string.Join(',', LevelsOf(row))).ToList();
        var cells = scenarios.ConvertAll(rows => rows.OrderBy(row => replications[row]).ToLookup(row => methods.Codes[row]));
        RefuseRepeats(table, cells.SelectMany(byMethod => byMethod), replications);
        return new ResultSet(
            Factors: [.. names.Zip(factors, (name, factor) => new Factor(name, FactorType.Text, factor.Levels))],
            Methods: [.. methods.Levels.Select(label => new ResultMethod(label, Level))],
            Scenarios: scenarios.Count,
            Levels: scenario => LevelsOf(scenarios[scenario].First()),
            Fits: (scenario, method) => cells[scenario][method].Select(FitOf));

        int[] LevelsOf(int row) => [.. factors.Select(factor => factor.Codes[row])];

        StoredFit FitOf(int row) => new(replications[row] + 1, Worker: "", parts.Record(NameOf("estimate"), row));
    }

    private static void RefuseRepeats(UserTable table, IEnumerable<IEnumerable<int>> cells, int[] replications)
    {
        foreach (var (row, next) in cells.SelectMany(rows => rows.Zip(rows.Skip(1))))
        {
            if (replications[row] == replications[next])
            {
                throw new InputException(
                    table.PlaceOf(next),
                    $"line {table.PlaceOf(row).Line} has the same method and replication; name the columns that tell them apart "
                    + "with --by");
            }
        }
    }

    private static CodedColumn Coded(UserTable table, int column)
    {
        var texts = column < 0 ? [.. Enumerable.Repeat("all", table.RowCount)] : table.Texts(table.Filled(column));
        var codes = texts.Distinct().Index().ToDictionary(level => level.Item, level => level.Index);
        return new CodedColumn([.. codes.Keys], Array.ConvertAll(texts, text => codes[text]));
    }

    private Parts ReadParts(UserTable table, Action<Problem> warn)
    {
        var estimates = Numbers(table, "estimate")!;
        var se = Numbers(table, "se");
        var lower = Numbers(table, "lower");
        var upper = Numbers(table, "upper");
        if (table.RowCount == 0)
        {
            throw new InputException(table.HeaderPlace, "the file has no rows");
        }

        if ((lower is null) != (upper is null))
        {
            throw new InputException(table.HeaderPlace, "give both 'lower' and 'upper', or neither");
        }

        for (var row = 0; row < table.RowCount; row++)
        {
            if (se?[row] < 0 || lower?[row] > upper?[row])
            {
                throw new InputException(
                    table.PlaceOf(row), "this row has a negative se or an interval that ends before it starts");
            }
        }

        return new Parts(estimates, se, lower, upper, Truths(table, warn));
    }

    private string NameOf(string role) => Renamed.GetValueOrDefault(role, role);

    /// <summary>The role's column, or -1 if the table may lack it and does.</summary>
    private int Find(UserTable table, string role)
    {
        var column = table.Find(NameOf(role));
        var isNeeded = Renamed.ContainsKey(role) || role is "estimate" or "replication";
        if (column < 0 && isNeeded)
        {
            throw new InputException(
                table.HeaderPlace, $"{Wording.Unknown("column", NameOf(role), table.Header)} Name it with --{role}-column");
        }

        return column;
    }

    private double[]? Numbers(UserTable table, string role)
    {
        var column = Find(table, role);
        return column >= 0 ? table.Numbers(column) : null;
    }

    private double[]? Truths(UserTable table, Action<Problem> warn)
    {
        if (double.TryParse(Truth, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value))
        {
            return [.. Enumerable.Repeat(value, table.RowCount)];
        }

        var column = Truth is null ? table.Find("truth") : table.Column(Truth, new Place("--truth"));
        if (column >= 0)
        {
            return table.Numbers(table.Filled(column));
        }

        warn(new Problem(new Place(Path), "without --truth there is no bias, MSE or coverage"));
        return null;
    }

    /// <param name="Codes">Each row's index into the levels.</param>
    private sealed record CodedColumn(string[] Levels, int[] Codes);

    /// <summary>The columns of numbers. Null is one that the table lacks.</summary>
    private sealed record Parts(double[] Estimates, double[]? Se, double[]? Lower, double[]? Upper, double[]? Truths)
    {
        public FitRecord Record(string name, int row)
        {
            if (double.IsNaN(Estimates[row]))
            {
                return new FitRecord(FitStatus.Failed, 0) { Message = "the estimate is missing" };
            }

            var target = Target.Scalar(name, Estimates[row]) with { Se = At(Se, row) };
            if (Lower is not null && !double.IsNaN(Lower[row] + Upper![row]))
            {
                target = target with { Lower = At(Lower, row), Upper = At(Upper, row) };
            }

            var scored = new ScoredTarget(name, IsScalar: true, Metrics: [], target, At(Truths, row));
            return new FitRecord(FitStatus.Ok, 0) { Targets = [scored] };
        }

        private static double[]? At(double[]? column, int row) => column is null ? null : [column[row]];
    }
}
