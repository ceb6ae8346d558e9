using System.Globalization;
using SimGrid.Core;
using SimGrid.Inputs.Data;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Scripts.Data;
using SimGrid.Studies.Parameters;
using SimGrid.Studies.Splitting;

namespace SimGrid.Studies.Planning;

/// <summary>Expands a study's grid, loads its files and checks every method against every scenario.</summary>
/// <param name="isStored">It has been planned before, and may now be where its summary script need not run.</param>
internal sealed class Planner(StudyDefinition study, bool isStored = false)
{
    private readonly Problems _problems = new();
    private readonly List<Sample> _loaded = [];
    private readonly HashSet<DataRoles> _checkedRoles = [];

    public Plan Build()
    {
        try
        {
            return Expand();
        }
        catch
        {
            study.Code.Dispose();
            throw;
        }
    }

    private Plan Expand()
    {
        var scripts = new ScriptChecks(study);
        scripts.Load();
        if (study.Summary is { } summary && (!isStored || study.Replications.Rule?.Script is not null))
        {
            SummaryCheck.Run(study, summary);
        }

        var positions = Positions();
        var scenarios = new ScenarioEntry[positions.Count];
        foreach (var (index, position) in positions.Index())
        {
            var settings = study.SettingsAt(position);
            var key = study.Data.Generator is { } generator
                ? Generated(generator, settings)
                : _problems.Try(() => Loaded(settings), default);
            scenarios[index] = new ScenarioEntry(position, study.StoreKey(position, key));
        }

        _problems.ThrowIfAny();
        WarnIfNoneShare(scenarios);
        scripts.Check(scenarios);
        var methods = study.Methods.Select(method => method.Entry).ToList();
        var layout = new StudyLayout(study.Name, study.Replications.Most, study.Grid.Columns, methods, DescribeData())
        {
            Scenarios = scenarios,
            GeneratorHash = study.GeneratorHash,
            Until = study.Replications.Rule,
            Nulls = study.Nulls,
            Rows = study.Grid.Rows,
            RowReplications = study.Replications.OfRows,
            Common = study.Common.Names.Count > 0 ? study.Common.Names : null,
        };
        return new Plan(study, layout, _loaded) { Inputs = study.Inputs.Files, Warnings = study.Inputs.Warnings };
    }

    // A tuned method need only be able to fit its first candidate, on all rows and on a fold: others may fail on their own.
    private static List<string> Faults(PlannedMethod method, DataSet data)
    {
        var values = method.Tuning?.Search.Known.First() ?? [];
        var faults = method.Model.CheckData(data, method.Final(values).Parameters).ToList();
        if (faults.Count > 0 || method.Tuning is not { IsCrossValidated: true })
        {
            return faults;
        }

        try
        {
            if (FoldCheck.FirstFold(method, FoldRows.Of(data), data) is not { } split)
            {
                return [];
            }

            var fold = Sample.HoldingOut(data, split.Training, split.Held).Data;
            return [.. method.Model.CheckData(fold, method.Candidate(values).Parameters)
                .Select(fault => $"in a fold of the cross-validation, {fault}")];
        }
        catch (FitException error)
        {
            return [error.Message + HintAtColumns(error)];
        }
    }

    private static string HintAtColumns(FitException error) => error.Message.Contains("unknown column", StringComparison.Ordinal)
        ? " A column of the file that has no role must be listed under 'columns'"
        : "";

    // Cross-validation scores predictions of it, which for a script may be of classes.
    private static bool LacksResponse(PlannedMethod method, DataSet data) => method.Model is ScriptModel
        ? method.Tuning is { IsCrossValidated: true } && FoldRows.Of(data).Response is null
        : data.Rows.Response.IsEmpty;

    private List<int> Positions()
    {
        Limit(study.Grid.Size, study.Data.Generator is null ? Limits.FileScenarios : Limits.Scenarios, "scenarios", "grid");
        List<int> positions = [.. Enumerable.Range(0, (int)study.Grid.Size)
            .Where(position => !study.Exclusions.Drops(study.Grid.LevelsAt(position)))];
        var cells = (double)positions.Count * study.Methods.Count;
        Limit(cells * study.Replications.Most, Limits.Fits, "fits", "replications");
        Limit(cells, Limits.Cells, "pairs of a scenario and a method", "grid");
        return positions.Count > 0
            ? positions
            : throw new InputException(study.Document["exclude"]!.Place, "'exclude' leaves no scenario");
    }

    private void Limit(double count, int limit, string things, string key)
    {
        if (count > limit)
        {
            throw new InputException(
                (study.Document[key] ?? study.Document).Place,
                $"the study has {Wording.Number(count)} {things}; the limit is {Wording.Number(limit)}");
        }
    }

    private Key Generated(IGenerator generator, List<Setting> settings)
    {
        var parameters = study.Data.Schema.Create(settings);
        foreach (var problem in generator.Check(parameters))
        {
            _problems.Add(settings.PlaceOf(problem.Parameter, study.Data.Place), problem.Message);
        }

        var roles = generator.Provides(parameters);
        if (_checkedRoles.Add(roles))
        {
            CheckMethods(roles, $"generator {generator.Name} does not give", null);
        }

        return Streams.Generated(study.Seed, generator, settings);
    }

    private Key Loaded(List<Setting> settings)
    {
        var roles = (DataFileParameters)study.Data.Schema.Create(settings);
        if (roles is { Response: null, Columns: [] })
        {
            roles = roles with { Columns = [DataFileParameters.AllColumns] };
        }

        var sample = new DataFile(roles, role => settings.PlaceOf(role, study.Data.Place), study.Inputs).Load();
        var data = sample.Data;
        _loaded.Add(sample);
        CheckMethods(data.Roles, "'data' does not name", study.Outer is { } outer ? FirstOuterFold(outer, data) : data);
        WarnOfIslands(data, settings.PlaceOf("graph", study.Data.Place));
        return Streams.Loaded(study.Seed, sample);
    }

    private DataSet FirstOuterFold(FoldRule outer, DataSet data)
    {
        var place = study.Document[FoldReader.OuterKey]!.Place;
        var rows = FoldRows.Of(data);
        if (data.Holdout is not null || rows.Response is null)
        {
            throw new InputException(place, $"'{FoldReader.OuterKey}' needs 'data' with a 'response' and without a 'holdout'");
        }

        try
        {
            var split = outer.Draw(rows, data, default).At(0);
            return Sample.HoldingOut(data, split.Training, split.Held).Data;
        }
        catch (FitException error)
        {
            throw new InputException(place, error.Message + HintAtColumns(error));
        }
    }

    // Rows that also differ in an id or a label share nothing, whatever 'common' names.
    private void WarnIfNoneShare(ScenarioEntry[] scenarios)
    {
        var varies = study.Grid.Columns.Any(factor => factor.Levels.Count > 1 && study.Common.Names.Contains(factor.Name));
        if (varies && scenarios.DistinctBy(study.StreamOf).Count() == scenarios.Length)
        {
            study.Inputs.Warn(new Problem(
                study.Document["common"]!.Place,
                $"no two scenarios differ only in {Wording.List(study.Common.Names)}, so none share their draws"));
        }
    }

    private void WarnOfIslands(DataSet data, Place place)
    {
        var islands = (data.Network?.Components ?? []).Where(part => part.Length == 1).ToList();
        if (islands.Count > 0)
        {
            var names = Wording.List(islands.Select(island => data.Regions[island[0]]));
            var count = Wording.Count(islands.Count, "region");
            study.Inputs.Warn(new Problem(place, $"the graph gives {count} no neighbour: {names}"));
        }
    }

    // The data are null where they are yet to be simulated.
    private void CheckMethods(DataRoles provided, string lack, DataSet? data)
    {
        foreach (var method in study.Methods)
        {
            var missing = method.Needs() & ~provided;
            if (missing != DataRoles.None)
            {
                Refuse(method, $"it needs {missing.ToString().ToLowerInvariant()}, which {lack}");
            }
            else if (data is not null && LacksResponse(method, data))
            {
                var columns = Wording.List(data.Rows.Columns.Select(column => column.Name));
                var label = Wording.Quote(method.Entry.Label);
                var kind = FoldRows.Of(data).Response is null ? "" : "numeric ";
                _problems.Add(study.Data.Place, $"'data' needs a {kind}'response' for {label}: one of {columns}");
            }
            else if (data is not null)
            {
                Faults(method, data).ForEach(fault => Refuse(method, fault));
            }
        }
    }

    private void Refuse(PlannedMethod method, string fault) =>
        _problems.Add(method.Place, $"model {method.Model.Name} cannot fit these data: {fault}");

    private SortedDictionary<string, string> DescribeData()
    {
        var described = study.Data.Schema.Describe(study.Data.Settings);
        described["seed"] = study.Seed.ToString(CultureInfo.InvariantCulture);
        if (study.Data.Generator is { } generator)
        {
            described["generator"] = generator.Name;
            described["generator version"] = $"{generator.Version}";
        }

        if (study.Common.Names.Count > 0)
        {
            described["common"] = $"[{string.Join(",", study.Common.Names)}]";
        }

        foreach (var factor in study.Grid.Factors.Where(factor => factor.IsNamed))
        {
            foreach (var level in factor.Levels)
            {
                described[$"level {level.Label} of {factor.Parameter.Name}"] = level.Text ?? "null";
            }
        }

        if (study.Outer is { } outer)
        {
            described[FoldReader.OuterFolds] = (outer with { Repeats = 1 }).InWords();
        }

        var ofTunings = study.Methods.SelectMany(method => method.Tuning?.Functions ?? []).SelectMany(each => each.Script.Files);
        var ofMethods = study.Methods.SelectMany(method => StudyCode.FilesOf(method.Model)).Concat(ofTunings);
        var files = study.Data.Generator is null
            ? study.Inputs.Files.Except(ofMethods).Except(study.Summary?.Files ?? [])
            : StudyCode.FilesOf(study.Data.Generator);
        foreach (var file in files)
        {
            described[$"the content of {file.Name}"] = file.Sha256[..8];
        }

        return described;
    }
}
