using System.Runtime.CompilerServices;
using GrassFusion.Streaming;

// Compiled programs look for these types in this assembly.
[assembly: TypeForwardedTo(typeof(ClusterChange))]
[assembly: TypeForwardedTo(typeof(ClusterChangeKind))]
[assembly: TypeForwardedTo(typeof(GrassFusionOptions))]
[assembly: TypeForwardedTo(typeof(ModelAssigner))]
[assembly: TypeForwardedTo(typeof(ModelFile))]
#pragma warning disable RS0026 // The overloads differ in their first parameter.
[assembly: TypeForwardedTo(typeof(ModelFitter))]
#pragma warning restore RS0026
[assembly: TypeForwardedTo(typeof(RecordResult))]
[assembly: TypeForwardedTo(typeof(RecordRole))]
[assembly: TypeForwardedTo(typeof(RecordRoleAttribute))]
[assembly: TypeForwardedTo(typeof(StreamClusterer))]
[assembly: TypeForwardedTo(typeof(StreamEvent))]
[assembly: TypeForwardedTo(typeof(StreamEventKind))]
#pragma warning disable RS0027 // The longest constructor shares no call with the others.
[assembly: TypeForwardedTo(typeof(StreamRecord))]
#pragma warning restore RS0027
