using SimGrid.Core;
using SimGrid.Studies.Planning;

namespace SimGrid.Inputs.Tests;

public class OtherColumnTests : ScriptWorkspace
{
    private const string Patients = """
        "",id,age,arm,smoker,seen,at,y
        1,007,61.5,drug,TRUE,1970-01-11,1970-01-01T00:01:00Z,1
        2,012,NA,,FALSE,,1970-01-01 01:00:00,2
        3,020,48,placebo,NA,1969-12-31,NA,4
        """;

    [Fact]
    public void A_file_without_roles_gives_every_column_its_own_type()
    {
        using var plan = Load(On(Patients, ""));
        var columns = plan.Sample(0, 1).Data.Rows.Columns;
        Assert.Equal(["id", "age", "arm", "smoker", "seen", "at", "y"], columns.Select(column => column.Name));
        Assert.Equal(["007", "012", "020"], columns[0].Levels);
        Assert.Equal<double>([61.5, double.NaN, 48], columns[1].Values);
        Assert.Equal(["drug", "placebo"], columns[2].Levels);
        Assert.Equal<double>([0, double.NaN, 1], columns[2].Values);
        Assert.Equal(ColumnKind.Flag, columns[3].Kind);
        Assert.Equal<double>([1, 0, double.NaN], columns[3].Values);
        Assert.Equal([ColumnClass.Date, ColumnClass.Instant], [columns[4].Class, columns[5].Class]);
        Assert.Equal<double>([10, double.NaN, -1], columns[4].Values);
        Assert.Equal<double>([60, 3600, double.NaN], columns[5].Values);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task A_script_sees_the_missing_cells()
    {
        (await Run(On(Patients, ""))).Expect(0);
        var counts = await Estimates();
        Assert.Equal(["3", "5"], [counts["rows"], counts["holes"]]);
    }

    [Fact]
    public async Task The_saved_data_of_a_replay_have_them()
    {
        (await Run(On(Patients, ""))).Expect(0);
        (await SimGrid("replay", Out, "--method", "m", "--replication", "1", "--save-data", At("saved"))).Expect(0);
        Assert.Equal(
            ["row,id,age,arm,smoker,seen,at,y", "1,007,61.5,drug,TRUE,1970-01-11,1970-01-01 00:01:00,1",
                "2,012,,,FALSE,,1970-01-01 01:00:00,2"],
            File.ReadLines(At("saved/data.csv")).Take(3));
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public void A_column_is_in_the_key_only_if_it_is_asked_for()
    {
        var edited = Patients.Replace("placebo", "sham", StringComparison.Ordinal);
        Assert.Equal(KeyOf(Patients, "response: y"), KeyOf(edited, "response: y"));
        Assert.Equal(KeyOf(Patients, "response: y, columns: [age]"), KeyOf(edited, "response: y, columns: [age]"));
        Assert.NotEqual(KeyOf(Patients, "response: y"), KeyOf(Patients, "response: y, columns: [age]"));
        Assert.NotEqual(KeyOf(Patients, "response: y, columns: all"), KeyOf(edited, "response: y, columns: all"));
        Assert.Equal(KeyOf(Patients, ""), KeyOf(Patients, "columns: all"));
    }

    [Fact]
    public void Held_out_rows_do_not_show_the_response_among_the_other_columns()
    {
        using var plan = Load(On(Patients, "response: log(Y), columns: all, holdout: { id: ['020'] }"));
        var holdout = plan.Sample(0, 1).Data.Holdout!;
        Assert.Equal(["id", "age", "arm", "smoker", "seen", "at"], holdout.Columns.Select(column => column.Name));
        Assert.Equal<double>([48], holdout.Columns[1].Values);
    }

    [Fact]
    public void A_slip_among_numbers_is_pointed_out()
    {
        using var plan = Load(On("a,b\n1,x\n2O,y\n3,z\n", ""));
        var warning = Assert.Single(plan.Warnings).ToString();
        Assert.EndsWith(
            "data.csv:3: '2O' among the numbers of 'a' makes the whole column text", warning, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("columns: [agee]", "", "unknown column 'agee'; did you mean 'age'?")]
    [InlineData("holdout: { id: ['020'] }", "", "'data' needs a 'response'")]
    [InlineData("covariates: [y]", "  ols: { model: ols }", "'data' needs a 'response' for 'ols'")]
    public void What_needs_a_column_says_so(string keys, string method, string message) =>
        Assert.Contains(message, Refusal(On(Patients, keys) + method), StringComparison.Ordinal);

    private string On(string table, string keys)
    {
        Write("data.csv", table);
        var script = Script("R", "fit <- function(data, params) list(rows = nrow(data), holes = sum(is.na(data)))");
        return $$"""
            name: study
            data: { file: data.csv, {{keys}} }
            methods:
              m: { script: {{script}} }

            """;
    }

    private Key KeyOf(string table, string keys)
    {
        using var plan = Load(On(table, keys));
        return plan.Layout.Scenarios[0].Key;
    }
}
