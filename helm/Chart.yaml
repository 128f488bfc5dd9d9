apiVersion: v2
name: flightcast
description: Tells airline apps how likely a flight is to arrive late.
type: application
version: 0.2.0
appVersion: 0.2.0
