version: v2
clean: true
plugins:
  - local: protoc-gen-ts_proto
    out: src/platform/grpc/generated
    strategy: all
    opt:
      - outputServices=grpc-js
      - outputClientImpl=false
      - outputJsonMethods=false
      - outputPartialMethods=false
      - exportCommonSymbols=false
      - annotateFilesWithVersion=false
      - useOptionals=messages
      - esModuleInterop=true
      - importSuffix=.js
      - env=node
