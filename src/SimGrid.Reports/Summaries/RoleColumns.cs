using SimGrid.Inputs;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Tables;

namespace SimGrid.Reports.Summaries;

/// <param name="Codes">Each row's index into the levels.</param>
internal sealed record CodedColumn(string[] Levels, int[] Codes);

/// <summary>Finds and reads the columns of a table of estimates by their roles. A column of -1 is one that it lacks.</summary>
internal sealed class RoleColumns(EstimateFile file, UserTable table, Action<Problem> warn)
{
    public UserTable Table => table;

    public void Warn(Problem problem) => warn(problem);

    public int Find(string role) => file.Renamed.ContainsKey(role) ? Require(role) : table.Find(role);

    /// <summary>As <see cref="Find"/>, for a role whose usual name a table may use for one of its factors instead.</summary>
    public int FindUnlessFactor(string role)
    {
        var column = Find(role);
        var isFactor = file.By.Any(name => table.Find(name) == column);
        return isFactor && !file.Renamed.ContainsKey(role) ? -1 : column;
    }

    public int Require(string role)
    {
        var column = table.Find(file.NameOf(role));
        if (column < 0)
        {
            var unknown = Wording.Unknown("column", file.NameOf(role), table.Header);
            throw new InputException(table.HeaderPlace, $"{unknown} Name it with {EstimateFile.OptionOf(role)}");
        }

        return column;
    }

    /// <summary>Refuses a table with nothing to summarise. A study of tests or decisions needs no estimates.</summary>
    public void RequireAnswers()
    {
        var hasOtherAnswer = Find("p_value") >= 0 || file.Renamed.ContainsKey("category");
        var looksLikeEstimates = file.Truth is not null || Find("se") >= 0 || Find("lower") >= 0;
        if (!hasOtherAnswer || looksLikeEstimates)
        {
            Require("estimate");
        }

        if (table.RowCount == 0)
        {
            throw new InputException(table.HeaderPlace, "the file has no rows");
        }
    }

    public double[]? Numbers(int column, bool mayBeInfinite = false) => column >= 0 ? table.Numbers(column, mayBeInfinite) : null;

    public CodedColumn Codes(int column)
    {
        var texts = column < 0 ? [.. Enumerable.Repeat("all", table.RowCount)] : table.Texts(table.Filled(column));
        var codes = texts.Numbered();
        return new CodedColumn([.. codes.Keys], Array.ConvertAll(texts, text => codes[text]));
    }

    /// <summary>A column of names that every row has.</summary>
    public CodedColumn Labels(int column)
    {
        var coded = Codes(column);
        if (column >= 0)
        {
            LookAlikes.Warn(table.Header[column], coded.Levels, table.HeaderPlace, warn);
        }

        return coded;
    }

    /// <summary>A column of names, with null where a row has none.</summary>
    public string?[]? OptionalLabels(int column)
    {
        if (column < 0)
        {
            return null;
        }

        var labels = table.OptionalTexts(column);
        LookAlikes.Warn(table.Header[column], labels.OfType<string>().Distinct(), table.HeaderPlace, warn);
        return labels;
    }
}
