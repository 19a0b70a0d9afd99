import { Injectable } from '@nestjs/common';

@Injectable()
export class OrderItemService {
  findAll(): string[] {
    return [];
  }
}
