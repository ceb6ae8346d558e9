using System.CommandLine;
using SimGrid.Core;
using SimGrid.Inputs.Data;
using SimGrid.Inputs.Messages;
using SimGrid.Studies.Parameters;
using SimGrid.Studies.Tuning;

namespace SimGrid.Cli.Commands;

internal sealed class DescribeCommand : SimGridCommand
{
    public const string File = "file";

    private static readonly Dictionary<string, Topic> Topics = new()
    {
        [File] = new("The keys of 'data' for a table of your own.", typeof(DataFileParameters)),
        ["tune"] = new(
            "The keys of a tuned parameter. 'with' may stand beside them, to set others in the tuning fits.",
            typeof(TuneParameters)),
    };

    private readonly Argument<string> _name;

    public DescribeCommand()
        : base("describe", "Shows a generator's or model's parameters, defaults and targets.") =>
        _name = Needs("NAME", "A generator or a model; or 'file' or 'tune' for the keys of those.");

    public override Task<ExitCode> Execute(Invocation call)
    {
        var output = call.Terminal.Out;
        var name = call.Get(_name);
        var components = call.Catalog.Components;
        if (components.FirstOrDefault(known => known.Name == name) is { } component)
        {
            WriteComponent(output, component);
        }
        else if (Topics.TryGetValue(name, out var topic))
        {
            output.WriteLine(topic.Summary);
            WriteParameters(output, topic.Keys);
        }
        else
        {
            string[] names = [.. components.Select(known => known.Name), .. Topics.Keys];
            throw new InputException(new Place("simgrid describe"), Wording.Unknown("generator or model", name, names));
        }

        return Task.FromResult(ExitCode.Done);
    }

    private static void WriteComponent(TextWriter output, IComponent component)
    {
        var kind = component is IGenerator ? "generator" : "model";
        output.WriteLine($"{component.Name} ({kind}, version {component.Version})\n{component.Summary}");
        WriteParameters(output, component.ParameterType);

        var title = component is IGenerator ? "Known truths" : "Targets";
        WriteSection(output, title, [.. component.Targets.Select(each => (each.Name, each.Summary))]);
        if (component is IModel model)
        {
            WriteSection(output, "Figures, under the target 'fit'", [.. model.Figures.Select(each => (each.Name, each.Summary))]);
        }
    }

    private static void WriteParameters(TextWriter output, Type parameters)
    {
        output.WriteLine("\nParameters");
        foreach (var parameter in new ParameterSchema(parameters).Parameters)
        {
            var byDefault = parameter.Default is { } value ? $"; default {value}" : "";
            output.WriteLine($"  {parameter.Name}: {parameter.Accepts}{byDefault}");
            output.WriteLine($"      {parameter.Summary}");
        }
    }

    private static void WriteSection(TextWriter output, string title, List<(string Name, string Summary)> items)
    {
        if (items.Count == 0)
        {
            return;
        }

        output.Write($"\n{title}\n");
        var width = items.Max(item => item.Name.Length);
        foreach (var (name, summary) in items)
        {
            output.WriteLine($"  {name.PadRight(width)}  {summary}");
        }
    }

    /// <summary>A part of a study file that has keys but is no generator or model.</summary>
    private sealed record Topic(string Summary, Type Keys);
}
