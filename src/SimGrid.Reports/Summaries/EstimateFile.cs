using System.Text;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Tables;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Planning;

namespace SimGrid.Reports.Summaries;

/// <summary>A table of estimates that was made elsewhere, with a row for each method and replication.</summary>
/// <param name="Renamed">The user's name for each of <see cref="Roles"/> that has another.</param>
/// <param name="Truth">A number, or the name of a column.</param>
/// <param name="By">The columns that tell scenarios apart.</param>
public sealed record EstimateFile(
    string Path, IReadOnlyDictionary<string, string> Renamed, string? Truth, IReadOnlyList<string> By, double Level)
{
    public static IReadOnlyList<string> Roles { get; } =
        ["method", "replication", "estimate", "se", "lower", "upper", "p_value", "category", "target", "element"];

    public DecimalMark? DecimalMark { get; init; }

    public Encoding? Encoding { get; init; }

    /// <summary>Its targets and elements are wanted, even if each fit has only one row.</summary>
    public bool WantsElements { get; init; }

    /// <summary>Its p-values are asked for, so it is an error if they cannot be read.</summary>
    public bool WantsRejection { get; init; }

    public static string OptionOf(string role) => $"--{role.Replace('_', '-')}-column";

    public ResultSet Read(Action<Problem> warn)
    {
        var options = new TableOptions([.. Roles.Select(NameOf), .. By], warn)
        {
            DecimalMark = DecimalMark,
            Encoding = Encoding,
            EncodingSetting = "--encoding",
        };
        var table = TableFile.Read(Path, new Place("simgrid summarize"), options);
        table.RefuseTotals("fit");
        var columns = new RoleColumns(this, table, warn);
        columns.RequireAnswers();
        var methods = columns.Labels(columns.Find("method"));
        var (replicationNames, replications) = columns.Codes(columns.Require("replication"));
        var names = By.Where(name => name != "method" && name != NameOf("method")).ToList();
        var factors = names.ConvertAll(name => columns.Labels(table.Column(name, new Place("--by"))));
        var scenarios = Enumerable.Range(0, table.RowCount).GroupBy(row => string.Join(',', LevelsOf(row))).ToList();
        var cells = scenarios.ConvertAll(rows => rows.OrderBy(row => replications[row]).ToLookup(row => methods.Codes[row]));
        var fits = cells.SelectMany(byMethod => byMethod).SelectMany(FitsOf);
        var rows = new EstimateRows(this, columns, isLong: WantsElements || fits.Any(fit => fit.Count > 1));
        foreach (var fit in fits)
        {
            rows.RefuseRepeats(fit);
        }

        return new ResultSet(
            Factors: [.. names.Zip(factors, (name, factor) => new Factor(name, FactorType.Text, factor.Levels))],
            Methods: [.. methods.Levels.Select(label => new ResultMethod(label, Level))],
            Scenarios: scenarios.Count,
            Levels: scenario => LevelsOf(scenarios[scenario].First()),
            Fits: (scenario, method) => FitsOf(cells[scenario][method]).Select(Stored))
        {
            ReplicationName = replication => replicationNames[replication - 1],
        };

        int[] LevelsOf(int row) => [.. factors.Select(factor => factor.Codes[row])];

        StoredFit Stored(List<int> fit) => new(replications[fit[0]] + 1, Worker: "", rows.Record(fit));

        // The rows of each replication.
        IEnumerable<List<int>> FitsOf(IEnumerable<int> rows) => rows.GroupBy(row => replications[row], (_, fit) => fit.ToList());
    }

    internal string NameOf(string role) => Renamed.GetValueOrDefault(role, role);
}
