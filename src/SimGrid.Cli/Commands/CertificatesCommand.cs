using System.CommandLine;
using SimGrid.Cli.Output;
using SimGrid.Grains.Cluster;

namespace SimGrid.Cli.Commands;

internal sealed class CertificatesCommand : SimGridCommand
{
    private readonly Argument<string> _folder;

    public CertificatesCommand()
        : base("certificates", "Makes the certificates of a cluster.") => _folder = Needs("DIR", "The folder to write them to.");

    public override Task<ExitCode> Execute(Invocation call)
    {
        var folder = call.Folder(call.Get(_folder)).Location;
        Certificates.Create(folder);
        call.Terminal.Note(
            $"Copy {folder} to each worker and client, keep it private, and use it with --tls {Phrases.Argument(folder)}");
        return Task.FromResult(ExitCode.Done);
    }
}
