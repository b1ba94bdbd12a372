# ns-2's 802.3 LAN: 20 stations, 512-byte frames, capacity 8, Poisson load 1, no tracing.
# Prints the frames delivered, the throughput and the seconds taken, for the simulated seconds given.

set duration [lindex $argv 0]
set stations 20
set frame_bits 4096.0
set rate 10e6

# By default every packet carries the headers of all of ns-2's protocols. Its manual advises removing the unused ones.
if {[lindex $argv 1] == "trimmed"} {
    remove-all-packet-headers
    add-packet-header IP Mac LL ARP RTP Flags
}

set ns [new Simulator]
Channel set delay_ 10us
# The link layer holds the frame being sent, so 7 waiting places make a capacity of 8.
Queue set limit_ 7
for {set i 0} {$i < $stations} {incr i} {
    lappend nodes [$ns node]
}
$ns make-lan $nodes $rate 0 LL Queue/DropTail Mac/802_3 Channel

for {set i 0} {$i < $stations} {incr i} {
    set sender [new Agent/UDP]
    set sink [new Agent/LossMonitor]
    lappend sinks $sink
    $ns attach-agent [lindex $nodes $i] $sender
    $ns attach-agent [lindex $nodes [expr ($i + 1) % $stations]] $sink
    $ns connect $sender $sink
    # An on/off source whose bursts are single packets is a Poisson source. The MAC adds a 14-byte header.
    set traffic [new Application/Traffic/Exponential]
    $traffic set packetSize_ 498
    $traffic set burst_time_ 0
    $traffic set idle_time_ [expr $stations * $frame_bits / $rate]
    $traffic set rate_ 1000Gb
    $traffic attach-agent $sender
    $ns at 0 "$traffic start"
}

proc finish {} {
    global sinks duration frame_bits rate start
    set seconds [expr ([clock clicks -milliseconds] - $start) / 1000.0]
    set frames 0
    foreach sink $sinks {
        incr frames [$sink set npkts_]
    }
    puts "$frames [expr $frames * $frame_bits / $rate / $duration] $seconds"
    exit 0
}

$ns at 0 {set start [clock clicks -milliseconds]}
$ns at $duration finish
$ns run
