using System.Globalization;
using SimGrid.Cli;
using SimGrid.Core;
using SimGrid.Models;
using SimGrid.Rig;
using SimGrid.Studies.Planning;

switch (args)
{
    case ["partitions", var kind]:
        return await PartitionTest.Run(Kind(kind), Console.Out);
    case ["chaos", var kind, var faults, var seed]:
        return await Chaos.Random(Kind(kind), Number(faults), Number(seed), Console.Out);
    case ["busy", var minutes]:
        return await LoadTest.Run(TimeSpan.FromMinutes(Number(minutes)), Console.Out);
    case [FirstVersion.Command, .. var command]:
        return await ConsoleApp.Run(new Catalog([.. FirstVersion.Components]), command);
    case []:
        Console.Error.WriteLine(
            "Give 'chaos KIND FAULTS SEED', 'partitions KIND', 'busy MINUTES', or a command of simgrid. "
            + "KIND is database or ticket.");
        return 2;
    default:
        var brake = Environment.GetEnvironmentVariable(Braked.Variable);
        var components =
            BuiltIn.Components.Select(each => each is IModel model && brake is not null ? new Braked(model, brake) : each);
        return await ConsoleApp.Run(new Catalog([.. components, new NapModel()]), args);
}

static ClusterKind Kind(string text) => Enum.Parse<ClusterKind>(text, ignoreCase: true);

static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);
