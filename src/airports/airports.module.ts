import { Module } from '@nestjs/common';
import { AirportsController } from './airports.controller.js';
import { DirectoryService } from './directory.service.js';
import { ReferenceRepository } from './reference.repository.js';

const exported = [DirectoryService, ReferenceRepository];

@Module({
  controllers: [AirportsController],
  providers: [...exported],
  exports: exported,
})
export class AirportsModule {}
