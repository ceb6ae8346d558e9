using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;
using Orleans.GrainDirectory;
using Orleans.Placement;
using Orleans.Runtime.Hosting;
using Orleans.Runtime.Placement;
using SimGrid.Grains.Contracts;

namespace SimGrid.Grains.Hosting;

/// <summary>
/// A grain on the silo that its key names. The coordinator chooses silos by their free threads, which Orleans does not know,
/// and a key that is its own address needs no directory, whose share on a frozen silo would stall all others.
/// </summary>
[Pinned, GrainDirectory(Directory)]
internal abstract class PinnedGrain : Grain
{
    private const string Directory = "none";

    protected GrainKey Key => GrainKey.Parse(this.GetPrimaryKeyString());

    public static void Register(IServiceCollection services)
    {
        services.AddPlacementDirector<PinnedPlacement, Director>();
        services.AddGrainDirectory(Directory, (_, _) => new NoDirectory());
        services.Configure<GrainDirectoryOptions>(options => options.CacheSize = 10_000);
    }

    private sealed class Director : IPlacementDirector
    {
        public Task<SiloAddress> OnAddActivation(PlacementStrategy strategy, PlacementTarget target, IPlacementContext context) =>
            Task.FromResult(SiloAddress.FromParsableString(GrainKey.Parse(target.GrainIdentity.Key.ToString()).Silo));
    }

    private sealed class NoDirectory : IGrainDirectory
    {
        public Task<GrainAddress?> Register(GrainAddress address) => Task.FromResult<GrainAddress?>(address);

        public Task<GrainAddress?> Lookup(GrainId grainId) => Task.FromResult<GrainAddress?>(null);

        public Task Unregister(GrainAddress address) => Task.CompletedTask;

        public Task UnregisterSilos(List<SiloAddress> siloAddresses) => Task.CompletedTask;
    }
}

[GenerateSerializer, Immutable]
internal sealed class PinnedPlacement : PlacementStrategy;

[AttributeUsage(AttributeTargets.Class)]
internal sealed class PinnedAttribute() : PlacementAttribute(new PinnedPlacement());
